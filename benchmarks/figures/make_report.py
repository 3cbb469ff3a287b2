"""Measures this version on this machine, and writes the tables and charts of performance.md.

HPTT (libhptt.so) and MKL (libmkl_rt.so) take part if they are on LD_LIBRARY_PATH.
"""

import argparse
import re
import sys
from pathlib import Path

import charts
from runs import ROOT, Runner
from tables import Tables

PAGE = ROOT / "docs/performance.md"
GENERATED = re.compile(r"(<!-- generated: ([a-z ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def draw_charts(tables: Tables, images: Path) -> dict[str, str]:
    """Returns the text that shows each chart."""
    images.mkdir(parents=True, exist_ok=True)
    charts.draw_speed({suite: samples for suite, _, samples in tables.large}, images / "speed.png")
    charts.draw_map(tables.read("map"), images / "map.png")
    parts = {
        "speed chart": "![Share of memcpy by kind of shape, beside the peers](images/speed.png)",
        "map chart": "![Share of memcpy over the numbers of rows and columns](images/map.png)",
        "small chart": "",
    }
    if tables.small("copy"):
        small = {"Copy": tables.small("copy"), "In place": tables.small("inplace")}
        charts.draw_small(small, images / "small.png")
        parts["small chart"] = "![Each small matrix, without the allowance](images/small.png)"
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench report", description=__doc__)
    add = parser.add_argument
    add("--build", type=Path, default=ROOT / "build", help=argparse.SUPPRESS)
    add("--no-python", action="store_true", help="leave out the Python module")
    add("--ttc", type=Path, metavar="FILE", help="the TTC cases, in the format of --cases")
    add("--scale", type=float, help="multiplies the large arrays' bytes; default: by the machine")
    add(
        "--quick", action="store_true", help="try the command on tiny arrays, and leave docs/ alone"
    )
    add("--output", type=Path, metavar="FOLDER", help="where the page goes; default: docs/")
    add("--reuse", action="store_true", help="write the page from the last run's measurements")
    arguments = parser.parse_args()
    if arguments.ttc and not arguments.ttc.is_file():
        parser.error(f"cannot read '{arguments.ttc}'")
    if arguments.scale is not None and not 0.01 <= arguments.scale <= 1000:
        parser.error("--scale needs a number from 0.01 to 1000")

    folder = arguments.build / ("report-quick" if arguments.quick else "report")
    output = arguments.output or (folder if arguments.quick else PAGE.parent)
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot write to '{output}': {error.strerror}")
    if not arguments.reuse:
        runner = Runner(arguments.build, folder, arguments.quick)
        runner.everything(arguments.scale, arguments.ttc, not arguments.no_python)
    elif not (folder / "setting.json").exists():
        sys.exit(f"{folder} holds no finished run to reuse.")

    tables = Tables(folder)
    parts = tables.parts() | draw_charts(tables, output / "images")
    text = PAGE.read_text(encoding="utf-8")
    text = GENERATED.sub(lambda part: f"{part[1]}\n{parts[part[2]]}\n\n{part[3]}", text)
    (output / PAGE.name).write_text(text, encoding="utf-8")
    print(f"Wrote {output / PAGE.name}. Every measurement is in {folder}.")


if __name__ == "__main__":
    main()
