"""The measurements as a table, from which `./run bench report` makes its own."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import inplace_layout
from numpy.typing import NDArray


@dataclass
class Result:
    case: str
    bytes: int
    method: str
    seconds: float
    extra_bytes: int


def result_for(a: NDArray[Any], method: str, seconds: float, extra_bytes: int = 0) -> Result:
    shape = "x".join(map(str, a.shape))
    return Result(f"{shape} {a.dtype}", a.nbytes, method, seconds, extra_bytes)


def write_csv(path: Path, suite: str, results: list[Result]) -> None:
    with path.open("w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["suite", "threads", "case", "bytes", "method", "seconds", "extra_bytes"])
        for result in results:
            table.writerow([suite, inplace_layout.get_num_threads(), *vars(result).values()])
