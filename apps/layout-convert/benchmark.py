"""Times layout-convert beside cp on one large file, and checks every element of the result."""

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CHUNK_BYTES = 1 << 26


def numbers(text: str) -> tuple[int, ...]:
    return tuple(int(item) for item in text.split(","))


def create(path: Path, shape: tuple[int, ...], dtype: np.dtype) -> None:
    source = np.random.SFC64(1)
    with open(path, "wb") as file:
        header = {"descr": dtype.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)
        for left in range(math.prod(shape) * dtype.itemsize, 0, -CHUNK_BYTES):
            file.write(source.random_raw(CHUNK_BYTES // 8).view("u1")[:left])
        file.flush()
        os.fsync(file.fileno())


def timed(command: list[str], source: Path, target: Path, cold: bool) -> tuple[float, str]:
    """The command's seconds and its log."""
    target.unlink(missing_ok=True)
    if cold:
        with open(source, "rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    start = time.perf_counter()
    log = subprocess.run([*command, source, target], env={**os.environ, "LAYOUT_LOG": "debug"},
                         stderr=subprocess.PIPE, text=True, check=True).stderr
    if cold:
        with open(target, "rb") as file:
            os.fsync(file.fileno())
    return time.perf_counter() - start, log


def equal(a: np.ndarray, b: np.ndarray) -> bool:
    """Compares in blocks that fit the cache, whatever the strides."""
    if a.size <= 1 << 16:
        return np.array_equal(a, b)
    axis = int(np.argmax(a.shape))
    lead, half = (slice(None),) * axis, a.shape[axis] // 2
    return all(equal(a[(*lead, part)], b[(*lead, part)])
               for part in (slice(half), slice(half, None)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the path of layout-convert")
    parser.add_argument("--shape", type=numbers, default=(23003, 23339))
    parser.add_argument("--axes", default="1,0")
    parser.add_argument("--bytes", type=int, choices=[1, 2, 4, 8], default=8, help="of an element")
    parser.add_argument("--memory-limit", default="256M", help="or 'none'")
    parser.add_argument("--repeats", type=int, default=3, help="the best time of each counts")
    parser.add_argument("--cold", action="store_true", help="from the disk and to the disk")
    parser.add_argument("--folder", help="with room for two such files")
    options = parser.parse_args()
    convert = [options.program, "--axes", options.axes]
    if options.memory_limit != "none":
        convert += ["--memory-limit", options.memory_limit]

    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        source, target = Path(folder, "in.npy"), Path(folder, "out.npy")
        create(source, options.shape, np.dtype(f"u{options.bytes}"))
        copy = ours = math.inf
        peak = 0
        for _ in range(options.repeats):
            copy = min(copy, timed(["cp", "--reflink=never"], source, target, options.cold)[0])
            seconds, log = timed(convert, source, target, options.cold)
            ours = min(ours, seconds)
            peak = max(peak, int(re.findall(r"peak resident bytes: (\d+)", log)[0]))
        print(f"{source.stat().st_size / 2**20:.0f} MiB: cp {copy:.2f} s, layout-convert "
              f"{ours:.2f} s, ratio {ours / copy:.1f}, peak {peak / 2**20:.1f} MiB", flush=True)
        expected = np.asarray(np.load(source, "r")).transpose(numbers(options.axes))
        result = np.asarray(np.load(target, "r"))
        if result.shape != expected.shape or not equal(result, expected):
            sys.exit("The result is wrong.")
        print("Every element is right.")


if __name__ == "__main__":
    main()
