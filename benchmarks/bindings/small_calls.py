"""Times calls on small arrays, which stay in cache, beside NumPy's own."""

import statistics
import sys
import timeit
from typing import Any

import inplace_layout
import numpy as np
from numpy.typing import NDArray
from results import Result, result_for

# Ours and NumPy's. The calls in place scramble `spare`, which changes nothing about their time.
PAIRS = {
    "convert_copy": ("il.convert_copy(a, 'F')", "np.asfortranarray(a)"),
    "convert_inplace": ("il.convert_inplace(spare, 'F')", "np.asfortranarray(a)"),
    "transpose_copy": ("il.transpose_copy(a)", "np.ascontiguousarray(a.T)"),
    "transpose_inplace": ("il.transpose_inplace(spare)", "np.ascontiguousarray(a.T)"),
}
SIZES = (1_000, 10_000, 100_000, 300_000, 1_000_000, 3_000_000)
ROUNDS = 21


def compare(a: NDArray[Any], results: list[Result]) -> None:
    print(f"{' x '.join(map(str, a.shape)):>15} {a.dtype!s:10}{a.nbytes:>9}", end="")
    calls = max(3, min(300, 3_000_000 // a.nbytes))
    for name, (ours, theirs) in PAIRS.items():
        names = {"il": inplace_layout, "np": np, "a": a, "spare": a.copy()}
        result, expected = eval(ours, names), eval(theirs, names)
        if result.strides != expected.strides or not np.array_equal(result, expected):
            sys.exit("A wrong result.")
        timers = [timeit.Timer(statement, globals=names) for statement in (ours, theirs)]
        times = [[timer.timeit(calls) / calls for timer in timers] for _ in range(ROUNDS)]
        seconds = statistics.median(mine for mine, _ in times)
        ratio = statistics.median(mine / numpy for mine, numpy in times)
        print(f"{1e6 * seconds:10.2f} us {ratio:5.2f}", end="")
        results.append(result_for(a, name, seconds))
        if name == "convert_inplace":
            results.append(result_for(a, "NumPy", statistics.median(numpy for _, numpy in times)))
    print()


def compare_small_calls(random: np.random.Generator, results: list[Result]) -> None:
    print("Time of a call, and how many times NumPy's that is")
    print(f"{'bytes':>35}" + "".join(f"{name:>19}" for name in PAIRS))
    compare(random.random((3, 4)), results)
    for size in SIZES:
        for rank, dtype in ((2, "c16"), (2, "f8"), (3, "f8"), (2, "f4"), (2, "u1")):
            shape = shape_of(size / np.dtype(dtype).itemsize, rank, random)
            compare((256 * random.random(shape)).astype(dtype), results)


def shape_of(elements: float, rank: int, random: np.random.Generator) -> tuple[int, ...]:
    sides = random.uniform(1, 2, rank)
    sides *= (elements / sides.prod()) ** (1 / rank)
    return tuple(int(side) for side in np.ceil(sides))
