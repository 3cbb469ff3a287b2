"""Keeps what a subclass of ndarray carries beside its bytes, such as a mask or a unit.

The engine makes each result as NumPy makes a view or a copy: with the class of the source, whose
__array_finalize__ then passes on the attributes. This file has the cases where that is not enough.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _engine


def is_masked(a: NDArray[Any]) -> bool:
    module = sys.modules.get("numpy.ma")  # NumPy imports it on first use.
    return module is not None and isinstance(a, module.MaskedArray)


def moved_with_mask(
    source: Any, fortran: bool, move: Callable[..., NDArray[Any]], *rest: object
) -> NDArray[Any]:
    """Calls ``move(source, fortran, *rest)`` on an np.ma array, and puts its mask in that order.

    The mask is always copied, since several arrays often share one, such as a mask of the land.
    """
    mask = np.ma.getmask(source)
    if mask is np.ma.nomask:
        return move(source, fortran, *rest)
    mask = _engine.copied(np.asarray(mask), fortran)
    unmasked = source.view()
    unmasked._mask = np.ma.nomask
    result = move(unmasked, fortran, *rest)
    # The public setter would copy it once more, into C order.
    vars(result).update(_mask=mask, _sharedmask=False)
    return result


def subclass_copy(source: NDArray[Any], fortran: bool) -> NDArray[Any]:
    """The same as ``source.copy(order)``."""
    if is_masked(source):
        return moved_with_mask(source, fortran, _engine.copied)
    if _overrides(source, "copy"):
        return source.copy(order="F" if fortran else "C")
    # The copy of a memmap is in no file.
    return _engine.copied(np.asarray(source) if type(source) is np.memmap else source, fortran)


def assigned_by_class(out: NDArray[Any], source: NDArray[Any]) -> bool:
    """Fills `out` through NumPy and returns True, where copying bytes might change the meaning."""
    if is_masked(source) and not is_masked(out) and not _hides_values(source):
        source = np.ma.getdata(source)
    if _has_own_rules(source) and not isinstance(out, type(source)):
        name = type(source).__name__
        raise TypeError(
            f"a is a {name}, and out is a {type(out).__name__}, which would lose what that class "
            f"carries, such as a mask or a unit. Make out a {name}, or leave it out."
        )
    if _overrides(out, "__setitem__"):
        out[...] = source
    elif _has_own_rules(out):
        np.copyto(out, source)
    return _has_own_rules(out)


def _hides_values(masked: NDArray[Any]) -> bool:
    # np.ma.is_masked cannot look into the mask of a record.
    return bool(np.count_nonzero(np.ma.getmask(masked)))


def _overrides(a: NDArray[Any], method: str) -> bool:
    return getattr(type(a), method) is not getattr(np.ndarray, method)


def _has_own_rules(a: NDArray[Any]) -> bool:
    """Whether its class has a say in assignments or arithmetic. A memmap or a matrix has none."""
    methods = ("__setitem__", "__array_function__", "__array_ufunc__")
    return any(_overrides(a, method) for method in methods)
