"""Makes the generated parts of docs/performance.md from a folder of measurements."""

import json
from pathlib import Path
from statistics import median

from runs import LARGE_SUITES
from samples import Sample, having, read_samples, speedups

NAMES = {
    "layout": "in place",
    "layout with allowance": "with the allowance",
    "copy": "copy",
    "convert_inplace": "in place",
    "convert_copy": "copy",
    "hptt": "HPTT",
    "deep_copy": "`deep_copy`",
    "fftw": "FFTW",
    "omatcopy": "MKL",
    "fastest peer": "MKL or libxsmm",
}
SOLVER_COPIES = {
    "grids": "Interiors of grids with a halo",
    "faces": "Faces and planes of a grid",
    "variables": "One variable of five",
    "records": "Particles, 5 x 5 blocks and equal layouts",
    "matrices": "Matrices, also between float and double",
}
# A case counts as lost below this ratio, because single cases are noisy.
LOSS = 0.95


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, *rows)]
    lines.insert(1, "|" + "---|" * len(header))
    return "\n".join(lines)


def cell(ratios: list[float]) -> str:
    return f"{median(ratios):.2f} ({min(ratios):.2f})" if ratios else ""


def size_text(size: int) -> str:
    if size < 1000:
        return f"{size} bytes"
    return f"{size / 1e6:.0f} MB" if size >= 2e6 else f"{size / 1e3:.0f} KB"


def threads_text(threads: int) -> str:
    return "one thread" if threads == 1 else f"{threads} threads"


class Tables:
    """Every ratio to a peer goes through `beside`, so the list of losses can miss none."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.setting = json.loads((folder / "setting.json").read_text())
        self.losses: list[list[str]] = []
        titles = LARGE_SUITES | {"ttc": "The TTC cases"}
        self.large = [(key, text, self.read(key)) for key, text in titles.items() if self.read(key)]

    def read(self, name: str) -> list[Sample]:
        return read_samples(self.folder / f"{name}.csv")

    def beside(self, work: str, samples: list[Sample], ours: str, peer: str) -> str:
        samples = having(samples, ours, peer)
        lost = [sample for sample in samples if sample.speedup(ours, peer) < LOSS]
        if lost:
            worst = min(lost, key=lambda sample: sample.speedup(ours, peer))
            case = f"{worst.speedup(ours, peer):.2f} on {worst.name} ({size_text(worst.size)})"
            self.losses.append(
                [work, NAMES.get(peer, peer), f"{len(lost)} of {len(samples)}", case]
            )
        return cell(speedups(samples, ours, peer))

    def machine(self) -> str:
        about = self.setting["about"]
        peers = ("FFTW", "HPTT", "MKL", "libxsmm", "NumPy")
        copies = [2e-9 * sample.size / sample.seconds["memcpy"] for sample in self.read("general")]
        sizes = [sample.size for _, _, samples in self.large for sample in samples]
        rows = {
            "Version": f"layout {about['layout']} with its {about['kernels']} kernels, "
            f"measured on {about['date']}",
            **self.setting["machine"],
            "Built with": f"{about['compiler']}, and Kokkos {about['Kokkos']}",
            "Threads": f"{about['threads']}, with `{about['pinning']}`",
            "Peers": "; ".join(f"{peer} ({about[peer]})" for peer in peers if peer in about),
            "Peers not found": ", ".join(peer for peer in peers if peer not in about),
            "Large arrays": f"{size_text(min(sizes))} to {size_text(max(sizes))}, with a median of "
            f"{size_text(int(median(sizes)))} (`--scale {self.setting['scale']:g}`)",
            "`memcpy` on all threads": f"{median(copies):.1f} GB/s, counted as 2 x bytes / time",
        }
        text = table(["Setting", "Value"], [[name, value] for name, value in rows.items() if value])
        warning = "**This was a quick run, which only tries the command. Do not quote it.**\n\n"
        return warning + text if self.setting["quick"] else text

    def large_arrays(self) -> str:
        rows = []
        for suite, title, samples in self.large:
            extra = [s.extra_bytes["layout"] / s.size for s in samples if s.size >= 1e8]
            shares = [cell(speedups(samples, ours, "memcpy")) for ours in ("layout", "copy")]
            name = title if suite == "ttc" else f"{title} (`{suite}`)"
            rows.append([name, str(len(samples)), *shares, f"{max(extra):.1%}" if extra else ""])
        return table(["Work (`--suites`)", "Cases", "In place", "Copy", "Extra memory"], rows)

    def large_peers(self) -> str:
        rows = []
        for peer in ("hptt", "omatcopy", "deep_copy", "fftw"):
            for _, title, samples in self.large:
                cells = [
                    self.beside(f"{title}, {NAMES[ours]}", samples, ours, peer)
                    for ours in ("layout", "copy")
                ]
                if any(cells):
                    rows.append([NAMES[peer], title, *cells])
        return table(["Peer", "Work", "In place", "Copy"], rows)

    def small(self, part: str) -> list[Sample]:
        return [sample for sample in self.read("small") if sample.suite.split()[0] == part]

    def small_matrices(self) -> str:
        rows = []
        for part, title in (("copy", "Copy"), ("inplace", "In place")):
            samples = self.small(part)
            if not samples:
                return "Neither MKL nor libxsmm was found, so this was not measured."
            groups = {"all shapes": samples}
            for kind in ("aligned", "odd", "square"):
                groups[kind] = [sample for sample in samples if sample.suite.endswith(kind)]
            self.beside(f"Small matrices, {title.lower()}", samples, "layout", "fastest peer")
            for kind, group in groups.items():
                cells = [
                    cell(speedups(group, ours, "fastest peer"))
                    for ours in ("layout", "layout with allowance")
                ]
                rows.append([f"{title}, {kind}", str(len(group)), *cells])
        return table(["Work", "Cases", "As measured", "With the allowance"], rows)

    def small_blocks(self) -> str:
        samples = self.small("blocks")
        rows = []
        for threads in sorted({sample.threads for sample in samples}):
            row = [str(threads)]
            for rank in ("rank 3", "rank 4", "rank 5"):
                group = [s for s in samples if s.threads == threads and s.suite.endswith(rank)]
                work = f"Small blocks of {rank} in place, on {threads_text(threads)}"
                row.append(self.beside(work, group, "layout", "deep_copy"))
            rows.append(row)
        return table(["Threads", "Rank 3", "Rank 4", "Rank 5"], rows)

    def tiny_calls(self) -> str:
        rows = [
            [sample.name.capitalize(), str(sample.threads)]
            + [f"{1e6 * sample.seconds[method]:.2f} µs" for method in ("layout", "fences")]
            for sample in self.small("calls")
        ]
        return table(["Call", "Threads", "Time", "Two fences alone"], rows)

    def solver_copies(self) -> str:
        rows = []
        for kind, title in SOLVER_COPIES.items():
            samples = [sample for sample in self.read("copies") if sample.suite == kind]
            largest = {sample.name: sample for sample in sorted(samples, key=lambda s: s.size)}
            share = cell(speedups(list(largest.values()), "copy", "memcpy"))
            ratio = self.beside(f"{title}, copy", samples, "copy", "deep_copy")
            rows.append([title, str(len(samples)), ratio, share])
        header = ["Copy", "Cases", "Beside `deep_copy`", "Share of `memcpy`, at the largest size"]
        return table(header, rows)

    def python(self) -> str:
        small = self.read("python-small")
        groups = {
            "Arrays under 100 KB": [sample for sample in small if sample.size < 1e5],
            "Arrays of 100 KB to 3 MB": [sample for sample in small if sample.size >= 1e5],
            "Large arrays": self.read("python"),
        }
        rows = [
            [title, str(len(samples))]
            + [
                self.beside(f"Python: {title}, {NAMES[ours]}", samples, ours, "NumPy")
                for ours in ("convert_inplace", "convert_copy")
            ]
            for title, samples in groups.items()
            if samples
        ]
        header = ["Work", "Cases", "`convert_inplace`", "`convert_copy`"]
        return table(header, rows) if rows else "The Python module was not built for this run."

    def variants(self) -> str:
        runs = [
            ("The default", "variants", "layout"),
            ("Without AVX-512 (`--avx2`)", "avx2", "layout"),
            ("Without Highway (`--plain`)", "plain", "layout"),
            ("With `Algorithm::c2r` forced (`--methods c2r`)", "variants", "c2r"),
            ("A sweep, which transposes nothing (`--methods sweep`)", "variants", "sweep"),
        ]
        rows = [[title, cell(speedups(self.read(run), way, "memcpy"))] for title, run, way in runs]
        return table(["Matrices of doubles, in place", "Share of `memcpy`"], rows)

    def parts(self) -> dict[str, str]:
        """The text for each pair of markers."""
        self.losses.clear()
        parts = {
            "machine": self.machine(),
            "large arrays": self.large_arrays(),
            "large peers": self.large_peers(),
            "small matrices": self.small_matrices(),
            "small blocks": self.small_blocks(),
            "tiny calls": self.tiny_calls(),
            "solver copies": self.solver_copies(),
            "python": self.python(),
            "variants": self.variants(),
            "planner": f"```text\n{(self.folder / 'planner.txt').read_text().strip()}\n```",
        }
        losses = table(["Work", "Peer", "Cases lost", "Worst ratio"], self.losses)
        return parts | {"losses": losses if self.losses else "No case was lost in this run."}
