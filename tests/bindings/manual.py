"""The examples of docs/languages.md, today's and as released. As a program, runs Python's."""

import re
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = "docs/languages.md"
RELEASES = ["8f13f34", "b1e8622"]


@cache
def pages():
    found = [(ROOT / PAGE).read_text()]
    for commit in RELEASES:
        try:
            command = ["git", "-C", ROOT, "show", f"{commit}:{PAGE}"]
            found.append(subprocess.check_output(command, text=True))
        except (OSError, subprocess.CalledProcessError):
            print(f"The examples of {commit} are left out, as git has none.", file=sys.stderr)
    return found


def examples(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    assert found, f"{PAGE} has no example in {language}"
    return found


def run_python_examples():
    for page in pages():
        for example in examples(page, "python"):
            exec(example, {})


if __name__ == "__main__":
    run_python_examples()
