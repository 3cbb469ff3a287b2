"""NumPy views of what callers pass."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine

# From dlpack.h: the devices whose memory is the host's, and NumPy's letter for each type code.
_HOST_DEVICES = (1, 3, 11)
_KINDS = {0: "i", 1: "u", 2: "f", 5: "c", 6: "b"}


@dataclass
class _Tensor:
    """A DLPack tensor. np.from_dlpack would make many of them read-only, and refuse bfloat16."""

    owner: object
    address: int
    read_only: bool
    shape: tuple[int, ...]
    strides: tuple[int, ...]  # In elements. Empty in C order.
    element: tuple[int, int, int]  # The code of its type, its bits and its lanes.

    @property
    def __array_interface__(self) -> dict[str, object]:
        code, bits, lanes = self.element
        size = bits // 8 * lanes
        dtype = np.dtype(f"V{size}")
        if lanes == 1 and code in _KINDS and (code, size) != (2, 16):
            with suppress(TypeError):
                dtype = np.dtype(f"{_KINDS[code]}{size}")
        return {
            "version": 3,
            "data": (self.address, self.read_only),
            "typestr": dtype.str,
            "shape": self.shape,
            "strides": tuple(stride * size for stride in self.strides) or None,
        }


def _pending(a: Any) -> list[str]:
    """What PyTorch has yet to apply to the bits of a tensor. DLPack has no way to tell of it."""
    changes = [change for change in ("conj", "neg") if hasattr(a, f"resolve_{change}")]
    return [change for change in changes if getattr(a, f"is_{change}")()]


def _from_dlpack(a: Any, name: str) -> NDArray[Any]:
    if a.__dlpack_device__()[0] not in _HOST_DEVICES:
        raise ValueError(f"{name} is not in host memory. Move it to the CPU first.")
    try:
        try:
            capsule = a.__dlpack__(max_version=(1, 0), copy=False)
        except TypeError:  # A producer from before DLPack 1.0, which never copies.
            capsule = a.__dlpack__()
    except (BufferError, RuntimeError) as error:
        raise ValueError(f"{name} does not share its memory: {error}") from error
    tensor = _Tensor(*_engine.open_tensor(capsule))
    if (bits := tensor.element[1]) % 8:
        raise TypeError(f"{name} has elements of {bits} bits. View it as whole bytes.")
    if not tensor.address and all(tensor.shape):
        raise ValueError(f"{name} has a shape but no memory. Pass a copy of it.")
    return np.asarray(tensor)


def _shared_view(a: Any, name: str) -> NDArray[Any] | None:
    """An array on the memory of `a`, or None if `a` offers none."""
    if isinstance(a, np.ndarray):
        return a
    if isinstance(a, np.generic):  # The buffer of a date or a string has only bytes.
        scalar = np.array(a)
        scalar.flags.writeable = False
        return scalar
    # A buffer comes first, because it always tells whether it may be written.
    try:
        buffer = memoryview(a)
    except (TypeError, ValueError, BufferError):
        return _from_dlpack(a, name) if hasattr(a, "__dlpack__") else None
    return np.asarray(buffer)


def _movable(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.dtype.hasobject:
        raise TypeError(
            f"{name} has dtype {array.dtype}, whose elements refer to other memory. "
            "Convert it to a dtype of fixed size."
        )
    return array


def readable(a: object, name: str) -> NDArray[Any]:
    """`a` as an array, on its own memory if it has any. A subclass stays one."""
    if type(a) is np.ndarray and not a.dtype.hasobject:
        return a
    for change in _pending(a):
        a = getattr(a, f"resolve_{change}")()
    view = _shared_view(a, name)
    return _movable(np.asanyarray(a if view is None else view), name)


def writable(a: object, name: str) -> NDArray[Any]:
    """`a` as an array through which its own memory may be changed."""
    if type(a) is np.ndarray and not a.dtype.hasobject and a.flags.writeable:
        return a
    if pending := _pending(a):
        raise ValueError(
            f"{name} is a lazy view, whose memory does not hold its values. "
            f"Pass {name}.resolve_{pending[0]}()."
        )
    view = _shared_view(a, name)
    if view is None:
        raise TypeError(
            f"{name} is a {type(a).__name__}, which has no memory to share. "
            "Pass a NumPy array, or an object with DLPack or the buffer protocol."
        )
    if not view.flags.writeable:
        raise ValueError(f"{name} is read-only. Pass a writable array, such as a copy of it.")
    return _movable(view, name)


def require_same_tensor_type(out: NDArray[Any], source: NDArray[Any]) -> None:
    """Tells apart the types of two tensors that NumPy sees as raw bytes of one size."""
    types: list[tuple[int, int, int]] = []
    for owner in (out.base, source.base):
        while isinstance(owner, np.ndarray):
            owner = owner.base
        if isinstance(owner, _Tensor):
            types.append(owner.element)
    if len(set(types)) > 1:
        raise TypeError(
            f"out has DLPack's type {types[0]}, and a has {types[1]}. Give out the dtype of a."
        )
