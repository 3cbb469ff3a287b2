"""The bytes of a record that are ours to write. The others may be fields that a view left out."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _parts(dtype: np.dtype[Any], start: int) -> Iterator[tuple[int, int]]:
    """The start and end of every field, at any depth."""
    if dtype.subdtype is not None and dtype.itemsize and field_bounds(dtype.base) is not None:
        for offset in range(start, start + dtype.itemsize, dtype.base.itemsize):
            yield from _parts(dtype.base, offset)
    elif dtype.fields is not None and dtype.kind == "V":
        for field in dtype.fields.values():
            yield from _parts(field[0], start + field[1])
    elif dtype.itemsize:
        yield start, start + dtype.itemsize


@lru_cache
def field_bounds(dtype: np.dtype[Any]) -> bytes | None:
    """The start and end of each run of fields, for the engine. None if they fill the record."""
    runs: list[list[int]] = []
    for start, end in sorted(_parts(dtype, 0)):
        if runs and start <= runs[-1][1]:
            runs[-1][1] = max(runs[-1][1], end)
        else:
            runs.append([start, end])
    return None if runs == [[0, dtype.itemsize]] else np.array(runs, np.intp).tobytes()


def moving_fields(a: NDArray[Any]) -> bytes | None:
    """What moves in place. If the owner of the memory has this dtype, the rest is only padding."""
    owner = a
    while isinstance(owner.base, np.ndarray):
        owner = owner.base
    return None if owner.flags.owndata and owner.dtype == a.dtype else field_bounds(a.dtype)
