"""Transposes arrays, and converts them between C and Fortran order, in their own memory.

>>> import numpy as np, inplace_layout
>>> a = np.arange(6).reshape(2, 3)
>>> a = inplace_layout.transpose_inplace(a)
>>> a.tolist()
[[0, 3], [1, 4], [2, 5]]

Every dtype of fixed size and every rank works. Beside NumPy arrays, the calls take CPU tensors
with DLPack or the buffer protocol, and return NumPy arrays. A subclass of ndarray keeps its
class and what that carries, such as a mask or a unit. The calls release the GIL while data
moves. A call that fails has changed nothing.
"""

from collections.abc import Sequence
from typing import Any, Literal, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _engine
from ._arrays import readable, require_same_tensor_type, writable
from ._fields import field_bounds, moving_fields
from ._subclasses import assigned_by_class, is_masked, moved_with_mask, subclass_copy

__all__ = [
    "convert_copy",
    "convert_inplace",
    "get_num_threads",
    "set_num_threads",
    "transpose_copy",
    "transpose_inplace",
]

__version__: str = _engine.version

_Scalar = TypeVar("_Scalar", bound=np.generic)
_Axes = Sequence[SupportsIndex] | None
_Order = Literal["C", "F"]


@overload
def transpose_inplace(a: NDArray[_Scalar], axes: _Axes = None) -> NDArray[_Scalar]: ...
@overload
def transpose_inplace(a: object, axes: _Axes = None) -> NDArray[Any]: ...
def transpose_inplace(a: object, axes: _Axes = None) -> NDArray[Any]:
    """Returns ``np.transpose(a, axes)``, C-contiguous, in the memory of `a`.

    Afterwards `a` and every other view of its memory are stale: they keep their old shape and
    strides, and show scrambled values. Use only the result, which keeps the memory alive.

    Parameters
    ----------
    a
        A writable array whose elements fill their span, in any order of axes.
    axes
        Axis k of the result is axis ``axes[k]`` of `a`. By default the axes are reversed.

    Raises
    ------
    ValueError
        If `a` is read-only, or has gaps or repeated elements, or `axes` is no permutation.
    TypeError
        If `a` holds objects, or has no memory to share, as a list has none.
    """
    return _rearranged(writable(a, "a").transpose(axes), False)


@overload
def convert_inplace(a: NDArray[_Scalar], order: _Order) -> NDArray[_Scalar]: ...
@overload
def convert_inplace(a: object, order: _Order) -> NDArray[Any]: ...
def convert_inplace(a: object, order: _Order) -> NDArray[Any]:
    """Returns the values of `a` in `order`, "C" or "F", in the memory of `a`.

    Afterwards `a` and every other view of its memory are stale. Use only the result, which keeps
    the memory alive. `a` must be as for `transpose_inplace`, and the errors are the same.
    """
    return _rearranged(writable(a, "a"), _is_fortran(order))


@overload
def transpose_copy(
    a: NDArray[_Scalar], axes: _Axes = None, out: object = None
) -> NDArray[_Scalar]: ...
@overload
def transpose_copy(a: object, axes: _Axes = None, out: object = None) -> NDArray[Any]: ...
def transpose_copy(a: object, axes: _Axes = None, out: object = None) -> NDArray[Any]:
    """Returns ``np.transpose(a, axes)`` in a new C-contiguous array, or in `out`.

    Parameters
    ----------
    a
        An array with any strides, or anything that ``np.asanyarray`` takes. It is not changed.
    axes
        Axis k of the result is axis ``axes[k]`` of `a`. By default the axes are reversed.
    out
        A writable array with the result's shape and dtype, and any strides. Bytes that belong to
        no field of its dtype are not written.

    Raises
    ------
    ValueError
        If `axes` is no permutation, or `out` is read-only, has another shape, or overlaps `a` or
        itself.
    TypeError
        If `a` holds objects, or `out` has another dtype, or cannot hold the mask or unit of `a`.
    """
    source = readable(a, "a").transpose(axes)
    return _copied(source, False) if out is None else _filled(writable(out, "out"), source)


@overload
def convert_copy(a: NDArray[_Scalar], order: _Order, out: object = None) -> NDArray[_Scalar]: ...
@overload
def convert_copy(a: object, order: _Order, out: object = None) -> NDArray[Any]: ...
def convert_copy(a: object, order: _Order, out: object = None) -> NDArray[Any]:
    """Returns the values of `a` in a new array in `order`, "C" or "F", or in `out`.

    `a` and `out` are as for `transpose_copy`, and the errors are the same. An `out` that is
    contiguous only in the other order is a ValueError too.
    """
    fortran = _is_fortran(order)
    if out is None:
        return _copied(readable(a, "a"), fortran)
    target = writable(out, "out")
    flags = target.flags
    if flags.forc and not (flags.f_contiguous if fortran else flags.c_contiguous):
        raise ValueError(f"out is not in order {order!r}. Allocate it with order={order!r}.")
    return _filled(target, readable(a, "a"))


def set_num_threads(count: int) -> None:
    """Sets the number of threads for all later calls. 0 restores the default.

    The default is OMP_NUM_THREADS as it was on import, or else the number of cores that the
    process may run on.
    """
    _engine.set_num_threads(count)


def get_num_threads() -> int:
    """Returns the number of threads that a call on a large array uses."""
    return _engine.get_num_threads()


def _is_fortran(order: object) -> bool:
    if order in ("F", "f"):
        return True
    if order in ("C", "c"):
        return False
    raise ValueError(f"order is {order!r}. Pass 'C' or 'F'.")


def _rearranged(source: NDArray[Any], fortran: bool) -> NDArray[Any]:
    fields = None if source.dtype.names is None else moving_fields(source)
    if type(source) is np.ndarray or not is_masked(source):
        return _engine.rearranged(source, fortran, fields)
    return moved_with_mask(source, fortran, _engine.rearranged, fields)


def _copied(source: NDArray[Any], fortran: bool) -> NDArray[Any]:
    if type(source) is np.ndarray:
        return _engine.copied(source, fortran)
    return subclass_copy(source, fortran)


def _filled(out: NDArray[Any], source: NDArray[Any]) -> NDArray[Any]:
    dtype = source.dtype
    if out.shape != source.shape:
        raise ValueError(f"out has shape {out.shape}. Give it shape {source.shape}.")
    if out.dtype != dtype:
        raise TypeError(f"out has dtype {out.dtype}. Give it dtype {dtype}.")
    if not (type(out) is type(source) is np.ndarray) and assigned_by_class(out, source):
        return out
    fields = None
    if dtype.kind == "V":
        require_same_tensor_type(out, source)
        fields = field_bounds(dtype)
    _engine.copy_into(out, source, fields)
    return out
