"""Runs clang-tidy on every source file of a build tree: tidy.py TREE JOBS [REGEX].

Nearly all of clang-tidy's time goes into the headers of Kokkos, GoogleTest and the standard library.
So files are checked in bundles that read those once. A bundle whose files cannot be compiled
together, as when two of them use the same private name, is halved until they can.
"""

import json
import re
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# The files that match the same one of these, first, make a bundle. The slowest bundles come first.
BUNDLES = ["^tests/(api|support)/", "^tests/mpi/(?!consumer)", "^(tests/)?apps/",
           "^tests/(?!.*consumer)", "^benchmarks/", "/highway.cpp$", "^src/",
           "^bindings/", ""]
# Other flags only steer code generation or warnings, and clang does not know all of them.
PARSER_FLAG = re.compile(r"-(I|D|isystem|std=|fopenmp)")

Flags = dict[Path, list[str]]


def read_sources(tree: Path) -> Flags:
    sources: Flags = {}
    for entry in json.loads((tree / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        files = [source] if tree not in source.parents else []
        if source.parent.name == "Unity":
            files = [Path(name) for name in re.findall(r'#include "(.*)"', source.read_text())]
        for file in (file for file in files if file.suffix.lower() != ".f90"):
            sources.setdefault(file, [word for word in words if PARSER_FLAG.match(word)])
    return sources


def included(source: Path, number: int) -> str:
    """The lines that bring a file into a bundle."""
    text = source.read_text()
    line = f'#include "{source}"  // NOLINT(bugprone-suspicious-include)\n'
    if "int main(" not in text:
        return line
    if re.search(r'^namespace \w|^#include "', text, re.MULTILINE):
        return f"#define main main{number}\n{line}#undef main\n"
    headers = "".join(re.findall(r"^#include <.*\n", text, re.MULTILINE))
    return f"{headers}namespace program{number} {{\n{line}}}\n"


def tidy(files: list[Path], flags: Flags, bundle: Path) -> bool:
    start = time.monotonic()
    bundle.write_text("".join(included(file, number) for number, file in enumerate(files)))
    result = subprocess.run(
        ["clang-tidy-14", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
         files[0] if len(files) == 1 else bundle, "--", "-w",
         *dict.fromkeys(flag for file in files for flag in flags[file])],
        capture_output=True, text=True, check=False)
    clash = re.search(r".*\[clang-diagnostic-error\]", result.stdout)
    if clash and len(files) > 1:
        print(f"A bundle is halved, which is slow, because of {clash[0]}", flush=True)
        half = len(files) // 2
        return all([tidy(files[:half], flags, bundle), tidy(files[half:], flags, bundle)])
    report = f"{time.monotonic() - start:5.1f} s  {len(files)} from {files[0].relative_to(ROOT)}\n"
    if result.returncode != 0:
        report += result.stdout + result.stderr
    print(report, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    tree, jobs = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    pattern = sys.argv[3] if len(sys.argv) > 3 else ""
    flags = read_sources(tree)
    bundles: dict[int, list[Path]] = {}
    for source in sorted(flags):
        name = str(source.relative_to(ROOT))
        if re.search(pattern, name):
            first = next(k for k, bundle in enumerate(BUNDLES) if re.search(bundle, name))
            bundles.setdefault(first, []).append(source)
    if not bundles:
        sys.exit(f"No source file matches '{pattern}'.")

    with ThreadPoolExecutor(jobs) as pool:
        passed = list(pool.map(lambda k: tidy(bundles[k], flags, tree / f"bundle{k}.cpp"),
                               sorted(bundles)))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
