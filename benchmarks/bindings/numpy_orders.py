"""Times C order to Fortran order beside NumPy and fastremap, and verifies every timed result."""

import argparse
import ctypes
import math
import multiprocessing
import re
import signal
import statistics
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import fastremap
import inplace_layout
import numpy as np
from numpy.typing import NDArray
from results import Result, result_for, write_csv
from small_calls import compare_small_calls, shape_of

Array = NDArray[Any]
Method = Callable[[Array], Array]

METHODS: dict[str, Method] = {
    "convert_inplace": lambda a: inplace_layout.convert_inplace(a, "F"),
    "convert_copy": lambda a: inplace_layout.convert_copy(a, "F"),
    "NumPy": np.asfortranarray,
    "fastremap": fastremap.asfortranarray,
}
REPEATS = 3


def resident_bytes(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", status)[0])


def measure(method: Method, source: Array, expected: Array, limit: float, pipe: Connection) -> None:
    """Sends the median time and the extra memory. Ends the process if a call exceeds `limit`."""
    method(np.zeros((300, 301), source.dtype))  # Brings in the code and starts the threads.
    times: list[float] = []
    extra = 0
    while len(times) < REPEATS and sum(times) < 0.5:
        a = source.copy()
        ctypes.CDLL(None).malloc_trim(0)  # Freed memory that is resident would hide a workspace.
        Path("/proc/self/clear_refs").write_text("5")
        before = resident_bytes("VmRSS")
        signal.setitimer(signal.ITIMER_REAL, limit)
        start = time.perf_counter()
        result = method(a)
        times.append(time.perf_counter() - start)
        signal.setitimer(signal.ITIMER_REAL, 0)
        extra = max(extra, resident_bytes("VmHWM") - before)
        if not (result.flags.f_contiguous and np.array_equal(result, expected)):
            sys.exit("A wrong result.")
        del a, result
    pipe.send((statistics.median(times), extra))


def in_a_child(method: Method, source: Array, expected: Array, limit: float) -> tuple[float, int]:
    """The time is infinite if it exceeds `limit`."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(
        target=measure, args=(method, source, expected, limit, sender)
    )
    child.start()
    child.join()
    if child.exitcode == -signal.SIGALRM:
        return math.inf, 0
    if child.exitcode != 0:
        sys.exit(f"The measurement of shape {source.shape} failed.")
    seconds, extra = receiver.recv()
    return seconds, extra


def compare(source: Array, patience: float, results: list[Result]) -> float:
    """Prints one line, and returns how many times as fast as NumPy the in-place call is."""
    expected = np.asfortranarray(source)
    print(f"{' x '.join(map(str, source.shape)):>18} {source.dtype!s:7}", end="", flush=True)
    times = {}
    for name, method in METHODS.items():
        limit = patience if name == "fastremap" else 0
        times[name], extra = in_a_child(method, source, expected, limit)
        if math.isfinite(times[name]):
            results.append(result_for(source, name, times[name], extra))
        cell = f"{1e3 * times[name]:.0f} ms {extra / source.nbytes:6.1%}"
        print(f"{f'over {limit:g} s' if math.isinf(times[name]) else cell:>17}", end="", flush=True)
    ratio = times["NumPy"] / times["convert_inplace"]
    print(f"{ratio:9.1f}")
    return ratio


def compare_large_calls(
    random: np.random.Generator, size: float, patience: float, results: list[Result]
) -> None:
    print(f"{inplace_layout.get_num_threads()} threads, NumPy {np.__version__}; time, extra memory")
    print(" " * 26 + "".join(f"{name:>17}" for name in METHODS) + "  x NumPy")
    ratios = []
    for rank in (2, 3):
        for dtype in map(np.dtype, ("u1", "u2", "u4", "u8")):
            shape = shape_of(size / dtype.itemsize, rank, random)
            source = random.integers(0, np.iinfo(dtype).max, shape, dtype)
            ratios.append(compare(source, patience, results))
    print(f"In place, the median is {statistics.median(ratios):.1f} times as fast as NumPy.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=210, help="the size of each array")
    parser.add_argument("--seed", type=int, default=1, help="picks the shapes")
    parser.add_argument("--patience", type=float, default=4, help="seconds for fastremap; 0: any")
    parser.add_argument("--small", action="store_true", help="time calls on 3 MB or less instead")
    parser.add_argument("--csv", type=Path, help="also write every measurement to this file")
    arguments = parser.parse_args()
    random = np.random.default_rng(arguments.seed)
    results: list[Result] = []
    if arguments.small:
        compare_small_calls(random, results)
    else:
        compare_large_calls(random, arguments.megabytes * 1e6, arguments.patience, results)
    if arguments.csv:
        write_csv(arguments.csv, "python small" if arguments.small else "python", results)


if __name__ == "__main__":
    main()
