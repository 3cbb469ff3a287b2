"""What the tests of the two programs share."""

import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np

DTYPES = [
    np.dtype(spec)
    for spec in [
        "?", "i1", "<u2", ">i4", "<i8", "<f2", ">f4", "<f8", np.longdouble, ">c8", "<c16",
        np.clongdouble, "S1", "S7", "<U3", ">U5", "V3", "V100", "<M8[ns]", ">m8[25s]", "<M8",
        [("x", "<f4"), ("y", ">i2"), ("name", "S5")],
        [("position", "<f8", (3,)), ("inner", [("a", "u1"), ("b", "<U2", (2, 2))], (2,))],
        [("grid", np.dtype(("<i2", (2,))), (3,))],
        np.dtype([("flag", "u1"), ("value", "<f8"), ("tail", "<i2")], align=True),
        {"names": ["a", "b"], "formats": ["u1", "<i4"], "offsets": [3, 9], "itemsize": 21},
        [(("a title", "a"), "<i4"), ((7, "b"), "<f4")],
        [("größe", "<f4")],
        [("温度", "<f8"), ("Δt", "<m8[ms]")],
        [("it's", "u1"), ('"O", \'|O\')]\\', "u1"), ("line\nbreak\0", "u1"), ("shape", "u1")],
        [("nothing", "S0"), ("none", "<f8", (0,)), ("some", "u1")],
        [],
    ]
]

measures_memory = unittest.skipIf(
    "RUNTIME_USES_MEMORY" in os.environ or not os.path.exists("/proc/self/status"),
    "resident memory says nothing about this build",
)


def save(path, array, version=None):
    with open(path, "wb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # NumPy warns whenever it needs a version above 1.
        np.lib.format.write_array(file, array, version)


def npy_bytes(text, data=b"", version=1):
    """A file with a header that NumPy would not write."""
    header = text.encode() + b"\n"
    length = len(header).to_bytes(2 if version == 1 else 4, "little")
    return b"\x93NUMPY" + bytes([version, 0]) + length + header + data


def header_text(descr="'<f8'", shape="(2, 3)"):
    return f"{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}"


class ProgramTest(unittest.TestCase):
    """Runs the program that the environment variable `program` names, in a folder of its own."""

    program = ""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.input = self.folder / "in.npy"
        self.output = self.folder / "out.npy"
        self.random = np.random.default_rng(4)

    def command(self, *arguments):
        return [os.environ[self.program], *map(str, arguments)]

    def start(self, *arguments, environment=(), **options):
        return subprocess.run(
            self.command(*arguments), capture_output=True, encoding="utf-8", errors="replace",
            env={**os.environ, **dict(environment)}, timeout=300, **options)

    def succeed(self, *arguments, **options):
        result = self.start(*arguments, **options)
        self.assertEqual(result.returncode, 0, f"{arguments}: {result.stderr}")
        return result

    def files(self):
        return {path.name: path.is_file() and path.read_bytes() for path in self.folder.iterdir()}

    def refuse(self, cause, *arguments, **options):
        """The program fails with one line that names the cause, and changes no file."""
        before = self.files()
        result = self.start(*arguments, **options)
        self.assertEqual(result.returncode, 1, f"{arguments}: {result.stderr}")
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        self.assertIn(cause, result.stderr)
        self.assertTrue(self.files() == before, f"{arguments} changed a file")
