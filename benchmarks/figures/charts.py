"""Draws the charts of docs/performance.md."""

from pathlib import Path
from statistics import median

import matplotlib.pyplot as plt
from samples import Sample, speedups

BAR_SUITES = {
    "general": "matrices\nof doubles",
    "squares": "squares",
    "skinny": "records of\n2 to 31 doubles",
    "bytes4": "matrices\nof floats",
    "rank4": "Right to Left,\nrank 4",
    "tensors": "rank 3 to 6,\nany order",
    "ttc": "the TTC\ncases",
}
BARS = {
    "layout": ("layout, in place", "#0b5394"),
    "copy": ("layout, copy", "#6fa8dc"),
    "hptt": ("HPTT, copy", "#e69138"),
    "deep_copy": ("deep_copy", "#999999"),
    "fftw": ("FFTW, in place", "#6aa84f"),
}
DPI = 110


def draw_speed(suites: dict[str, list[Sample]], path: Path) -> None:
    shown = [suite for suite in BAR_SUITES if suite in suites]
    figure, axes = plt.subplots(figsize=(9, 3.4), layout="constrained")
    legend = {}
    for place, suite in enumerate(shown):
        shares = {method: speedups(suites[suite], method, "memcpy") for method in BARS}
        methods = [method for method in BARS if shares[method]]
        for index, method in enumerate(methods):
            label, colour = BARS[method]
            x = place + 0.185 * (index - (len(methods) - 1) / 2)
            bars = axes.bar(x, median(shares[method]), 0.175, color=colour)
            axes.bar_label(bars, fmt="%.2f", fontsize=6.5)
            legend[label] = bars[0]
    axes.set_xticks(range(len(shown)), [BAR_SUITES[suite] for suite in shown], fontsize=9)
    axes.set_ylabel(f"median share of memcpy, {suites['general'][0].threads} threads")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(
        list(legend.values()), list(legend), frameon=False, ncols=5, loc="outside upper center"
    )
    figure.savefig(path, dpi=DPI)


def draw_map(samples: list[Sample], path: Path) -> None:
    rows, cols = zip(*(map(int, sample.name.split("x")) for sample in samples), strict=True)
    figure, axes = plt.subplots(figsize=(5.6, 4.4), layout="constrained")
    shares = speedups(samples, "layout", "memcpy")
    dots = axes.scatter(cols, rows, c=shares, s=220, marker="s", vmin=0)
    axes.set(xlabel="columns", ylabel="rows", aspect="equal")
    figure.colorbar(dots, label="share of memcpy, doubles in place")
    figure.savefig(path, dpi=DPI)


def draw_small(parts: dict[str, list[Sample]], path: Path) -> None:
    figure = plt.figure(figsize=(9, 3.4), layout="constrained")
    axes = None
    for index, (title, samples) in enumerate(parts.items()):
        axes = figure.add_subplot(1, len(parts), index + 1, sharey=axes)
        for kind, marker in (("aligned", "o"), ("odd", "^"), ("square", "s")):
            group = [sample for sample in samples if sample.suite.endswith(kind)]
            ratios = speedups(group, "layout", "fastest peer")
            axes.scatter([sample.size for sample in group], ratios, 20, marker=marker, label=kind)
        axes.axhline(1, color="black", linewidth=0.8)
        axes.set(title=title, xscale="log")
        axes.set_xticks([3e4, 1e5, 3e5, 1e6, 3e6], ["30 KB", "100 KB", "300 KB", "1 MB", "3 MB"])
        axes.spines[["top", "right"]].set_visible(False)
    first = figure.axes[0]
    first.set_ylim(bottom=0)
    first.set_ylabel("times as fast as the faster peer")
    figure.legend(*first.get_legend_handles_labels(), frameon=False, loc="outside right center")
    figure.savefig(path, dpi=DPI)
