"""Runs clang-tidy on every source file of a build tree: tidy.py TREE JOBS [REGEX]."""

import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def is_ours(source: Path, tree: Path) -> bool:
    """Generated files are left out, except unity files, which only include ours."""
    return tree not in source.parents or source.parent.name == "Unity"


def tidy(source: Path, database: Path) -> bool:
    start = time.monotonic()
    command = ["clang-tidy", "--quiet", f"-p={database}", f"--config-file={ROOT / '.clang-tidy'}"]
    # Warnings are the compiler's job, and not all of its flags are known to clang.
    command += ["--extra-arg=-w", "--extra-arg=-Qunused-arguments"]
    if source.parent.name == "Unity":
        command.append("--checks=-bugprone-suspicious-include")
    result = subprocess.run([*command, str(source)], capture_output=True, text=True, check=False)
    report = f"{time.monotonic() - start:5.1f} s  {source.relative_to(ROOT)}\n"
    if result.returncode != 0:
        report += result.stdout + result.stderr
    print(report, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    tree, jobs = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    pattern = sys.argv[3] if len(sys.argv) > 3 else ""

    # clang-tidy checks a file once for each target that compiles it, unless given only one.
    entries: dict[Path, dict[str, str]] = {}
    for entry in json.loads((tree / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if is_ours(source, tree) and re.search(pattern, str(source)):
            entries.setdefault(source, entry)
    if not entries:
        sys.exit(f"No source file matches '{pattern}'.")
    database = tree / "tidy"
    database.mkdir(exist_ok=True)
    (database / "compile_commands.json").write_text(json.dumps(list(entries.values())))

    # The library's own files are the quickest, so they go last and fill the gaps.
    sources = sorted(entries, key=lambda source: ROOT / "src" in source.parents)
    with ThreadPoolExecutor(jobs) as pool:
        passed = list(pool.map(lambda source: tidy(source, database), sources))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
