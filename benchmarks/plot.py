"""Draws the charts of the docs from `layout-bench --csv`: plot.py RESULTS.csv FOLDER.

Needs Matplotlib. The map needs the suite `map`; the bar chart uses whichever others were run.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

import matplotlib.pyplot as plt

SUITES = {
    "general": "general\ndoubles",
    "squares": "squares",
    "skinny": "2 to 31\nfields",
    "bytes4": "general\nfloats",
    "tensors": "rank 3 to 6,\nseeded",
    "file": "TTC\n(--cases)",
}
METHODS = {
    "layout": "layout (in place)",
    "hptt": "HPTT (second array)",
    "deep_copy": "deep_copy (second array)",
    "fftw": "FFTW (in place)",
}

# Suite, then method, then case: throughput as a share of memcpy's on the same case.
Shares = dict[str, dict[str, dict[str, float]]]


def read_shares(path: Path) -> tuple[Shares, int]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    threads = max(int(row["threads"]) for row in rows)
    shares: Shares = defaultdict(lambda: defaultdict(dict))
    memcpy = 0.0
    for row in rows:
        if int(row["threads"]) != threads:
            continue
        if row["method"] == "memcpy":  # The first row of each case.
            memcpy = float(row["seconds"])
        shares[row["suite"]][row["method"]][row["case"]] = memcpy / float(row["seconds"])
    return shares, threads


def draw_bars(shares: Shares, threads: int, path: Path) -> None:
    suites = [suite for suite in SUITES if suite in shares]
    figure, axes = plt.subplots(figsize=(8, 3.2), layout="constrained")
    for offset, (method, label) in enumerate(METHODS.items()):
        ran = [(x, shares[suite][method]) for x, suite in enumerate(suites) if shares[suite][method]]
        if ran:
            places = [x + 0.21 * (offset - 1.5) for x, _ in ran]
            heights = [median(cases.values()) for _, cases in ran]
            axes.bar_label(axes.bar(places, heights, 0.2, label=label), fmt="%.2f", fontsize=7)
    axes.set_xticks(range(len(suites)), [SUITES[suite] for suite in suites])
    axes.set_ylabel(f"median share of memcpy, {threads} threads")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=4, fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1))
    figure.savefig(path, dpi=110)


def draw_map(cases: dict[str, float], threads: int, path: Path) -> None:
    rows, cols = zip(*(map(int, name.split("x")) for name in cases))
    figure, axes = plt.subplots(figsize=(5.6, 4.6), layout="constrained")
    dots = axes.scatter(cols, rows, c=list(cases.values()), s=150, marker="s")
    axes.set(xlabel="columns n", ylabel="rows m", aspect="equal")
    figure.colorbar(dots, label=f"share of memcpy, doubles, {threads} threads")
    figure.savefig(path, dpi=110)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    shares, threads = read_shares(Path(sys.argv[1]))
    folder = Path(sys.argv[2])
    if any(suite in shares for suite in SUITES):
        draw_bars(shares, threads, folder / "speed.png")
    if "map" in shares:
        draw_map(shares["map"]["layout"], threads, folder / "map.png")


if __name__ == "__main__":
    main()
