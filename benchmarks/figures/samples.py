"""Reads the files that the benchmarks write with --csv."""

import csv
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Sample:
    """One array, and what each method took on it."""

    suite: str
    threads: int
    name: str
    size: int
    seconds: dict[str, float] = field(default_factory=dict)
    extra_bytes: dict[str, float] = field(default_factory=dict)

    def speedup(self, ours: str, peer: str) -> float:
        return self.seconds[peer] / self.seconds[ours]


def read_samples(path: Path) -> list[Sample]:
    """A file that is missing has none: its run was left out."""
    samples: dict[tuple[str, int, str, int], Sample] = {}
    if path.exists():
        for row in csv.DictReader(path.read_text().splitlines()):
            key = (row["suite"], int(row["threads"]), row["case"], int(row["bytes"]))
            sample = samples.setdefault(key, Sample(*key))
            sample.seconds[row["method"]] = float(row["seconds"])
            sample.extra_bytes[row["method"]] = float(row["extra_bytes"])
    return list(samples.values())


def having(samples: list[Sample], *methods: str) -> list[Sample]:
    return [sample for sample in samples if all(method in sample.seconds for method in methods)]


def speedups(samples: list[Sample], ours: str, peer: str) -> list[float]:
    return [sample.speedup(ours, peer) for sample in having(samples, ours, peer)]
