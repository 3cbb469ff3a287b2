"""Runs the benchmarks of the report, and leaves their output in one folder."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import machine

ROOT = Path(__file__).resolve().parents[2]

# The suites of layout-bench on large arrays, and what the page calls them.
LARGE_SUITES = {
    "general": "Matrices of doubles",
    "squares": "Squares of doubles",
    "skinny": "Records of 2 to 31 doubles",
    "bytes1": "Matrices of 1-byte elements",
    "bytes2": "Matrices of 2-byte elements",
    "bytes4": "Matrices of floats",
    "bytes16": "Matrices of complex doubles",
    "pixels": "Matrices of 3, 6, 12 and 24-byte elements",
    "batches": "Batches of 256 x 2 floats",
    "tensors": "Floats of rank 3 to 6, any permutation",
    "rank3": "Right to Left, rank 3",
    "rank4": "Right to Left, rank 4",
    "rank5": "Right to Left, rank 5",
    "rank6": "Right to Left, rank 6",
    "cells": "Right to Left, `[cells][p][p][p][3 to 5]`",
    "volumes": "Right to Left, rank 3, 1 and 2-byte elements",
}
CASES_IN_A_SUITE = 8
# These peers take many times as long as the rest, so they run on few suites.
SLOW_PEERS = {"general": ["deep_copy", "fftw"], "squares": ["deep_copy", "fftw"]}
SLOW_PEERS |= {"bytes4": ["deep_copy"], "skinny": ["deep_copy"]}


class Runner:
    def __init__(self, build: Path, folder: Path, quick: bool) -> None:
        self.build = build
        self.folder = folder
        self.quick = quick

    def run(self, name: str, *command: object, environment: dict[str, str] | None = None) -> str:
        """Keeps what the command prints as NAME.txt, and returns it."""
        print(f"{name:12}", end="", flush=True)
        start = time.monotonic()
        words = list(map(str, command))
        result = subprocess.run(words, stdout=subprocess.PIPE, text=True, env=environment)
        (self.folder / f"{name}.txt").write_text(result.stdout)
        if result.returncode != 0:
            sys.exit(f"\nThe page is unchanged, because this command failed: {' '.join(words)}")
        print(f"{time.monotonic() - start:6.1f} s", flush=True)
        return result.stdout

    def program(self, name: str, program: str, *flags: object) -> str:
        csv = self.folder / f"{name}.csv"
        return self.run(name, self.build / "bin" / program, "--csv", csv, *flags)

    def bench(self, name: str, count: int, methods: list[str], *flags: object) -> None:
        chosen = [
            "--count",
            count,
            "--methods",
            ",".join(methods),
            "--repeats",
            1 if self.quick else 3,
        ]
        self.program(name, "layout-bench", "--once", *chosen, *flags)

    def large_arrays(self, scale: float, about: dict[str, str], ttc: Path | None) -> None:
        methods = ["layout", "copy", *(["hptt"] if "HPTT" in about else [])]
        if ttc:
            self.bench("ttc", 1, methods, "--cases", self.first_cases(ttc), "--repeats", 1)
        count = 3 if self.quick else CASES_IN_A_SUITE
        for suite in LARGE_SUITES:
            peers = SLOW_PEERS.get(suite, [])
            if suite == "general" and "MKL" in about:
                peers = [*peers, "omatcopy"]
            self.bench(suite, count, methods + peers, "--suites", suite, "--scale", scale)
        shape_map = ["--suites", "map", "--scale", scale, "--repeats", 1]
        self.bench("map", 36 if self.quick else 81, ["layout"], *shape_map)

        general = ["--suites", "general", "--scale", scale]
        self.bench("variants", count, ["layout", "sweep", "c2r"], *general)
        self.bench("avx2", count, ["layout"], *general, "--avx2")
        self.bench("plain", count, ["layout"], *general, "--plain")
        planner = "planning" if self.quick else "planning,scaling"
        self.bench("planner", 2, ["layout"], "--suites", planner)

    def first_cases(self, cases: Path) -> Path:
        """The file itself, or in a quick run one with its first two cases."""
        if not self.quick:
            return cases
        lines = [line for line in cases.read_text().splitlines() if line.split("#")[0].strip()]
        (self.folder / "cases.txt").write_text("\n".join(lines[:2]))
        return self.folder / "cases.txt"

    def small_arrays(self, scale: float) -> None:
        self.program("small", "layout-bench-small", *(["--count", 2] if self.quick else []))
        sizes = [3e4] if self.quick else [1.2e3, 3e4, 5e5, 8e6]
        self.program("copies", "layout-bench-copies", "all", *sizes, min(1e8 * scale, 4e9))

    def python(self, scale: float) -> None:
        # OpenMP's pinning would confine Python's threads to the first core.
        environment = {name: text for name, text in os.environ.items() if "OMP_P" not in name}
        environment["PYTHONPATH"] = str(self.build / "python")
        script = ROOT / "benchmarks/bindings/numpy_orders.py"
        large = ["--megabytes", 100 * scale, "--patience", 0.01]
        for name, flags in (("python", large), ("python-small", ["--small"])):
            csv = self.folder / f"{name}.csv"
            self.run(name, sys.executable, script, "--csv", csv, *flags, environment=environment)

    def everything(self, scale: float | None, ttc: Path | None, with_python: bool) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        for earlier in (*self.folder.glob("*.csv"), *self.folder.glob("setting.json")):
            earlier.unlink()
        lines = self.run("about", self.build / "bin/layout-bench", "--about").splitlines()
        about = dict(line.split(": ", 1) for line in lines if ": " in line)
        if scale is None:
            scale = 0.02 if self.quick else machine.scale_for(int(about["threads"]))
        self.large_arrays(scale, about, ttc)
        self.small_arrays(scale)
        if with_python:
            self.python(scale)
            code = "import numpy; print(numpy.__version__)"
            about["NumPy"] = self.run("numpy", sys.executable, "-c", code).strip()
        pinning = [f"{name}={os.environ.get(name, '')}" for name in ("OMP_PROC_BIND", "OMP_PLACES")]
        about |= {"pinning": " ".join(pinning), "date": time.strftime("%Y-%m-%d")}
        setting = {"machine": machine.describe(), "about": about, "scale": scale}
        (self.folder / "setting.json").write_text(json.dumps(setting | {"quick": self.quick}))
