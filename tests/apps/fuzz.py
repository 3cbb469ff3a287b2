"""Usage: fuzz.py FUZZER [libFuzzer flags]. Seeds the fuzzer with headers that NumPy wrote."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from support import DTYPES, save

with tempfile.TemporaryDirectory() as corpus:
    shapes = [(), (0,), (2, 1), (0, 2**40, 3)]
    for index, dtype in enumerate(DTYPES):
        array = np.zeros(shapes[index % len(shapes)], dtype, order="CF"[index % 2])
        save(Path(corpus, f"{index}.npy"), array, (3, 0) if index % 5 == 0 else None)
    flags = ["-max_len=1024", "-verbosity=0", "-print_funcs=0"]
    sys.exit(subprocess.run([*sys.argv[1:], *flags, corpus]).returncode)
