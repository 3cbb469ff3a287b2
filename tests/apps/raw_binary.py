"""layout-convert reads and writes arrays that have no header."""

import itertools
import unittest

import numpy as np
from support import ProgramTest


class RawBinary(ProgramTest):
    program = "LAYOUT_CONVERT"

    def setUp(self):
        super().setUp()
        self.raw = self.folder / "dump.bin"
        self.array = self.random.random((31, 20, 17), "f4")
        self.raw.write_bytes(self.array.tobytes())
        self.layout = ("--shape", "31,20,17", "--type", "float32")

    def test_every_order_in_and_out_of_core(self):
        expected = self.array.transpose(2, 0, 1)
        result = self.folder / "result.bin"
        for old, new, limit in itertools.product("CF", "CF", ["1G", "8K"]):
            self.raw.write_bytes(b"title" + self.array.tobytes(old))
            np.save(self.input, np.asarray(self.array, order=old))
            raw = (self.raw, *self.layout, "--input-order", old, "--offset", 5)
            flags = ("--axes", 2, 0, 1, "--order", new, "--memory-limit", limit)
            self.succeed(*raw, self.output, *flags)
            np.testing.assert_array_equal(np.load(self.output), expected)
            self.assertTrue(np.load(self.output).flags[new + "_CONTIGUOUS"])
            for source in (raw, [self.input]):
                self.succeed(*source, result, *flags, "--raw-output")
                self.assertEqual(result.read_bytes(), expected.tobytes(new))
                result.unlink()

    def test_spellings_of_the_shape(self):
        for shape in [[31, 20, 17], ["31 20 17"], ["31x20x17"], ["(31, 20, 17)"],
                      ["31,", "20,", 17]]:
            self.succeed("--dtype", "f4", "--shape", *shape, self.raw, self.output)
            np.testing.assert_array_equal(np.load(self.output), self.array)

    def test_the_header_has_the_usual_spelling_of_the_type(self):
        fields = [("größe", ">f4", (2,)), ("温度", "u1")]
        for dtype in ["double", ">d", "B", "?", "U3", "S5", ">datetime64[25s]", "f8,3i2", fields]:
            data = bytes(k % 2 * (k % 4 == 0) for k in range(6 * np.dtype(dtype).itemsize))
            self.raw.write_bytes(data)
            self.succeed(self.raw, self.output, "--shape", "2,3", "--type", dtype)
            loaded = np.load(self.output)
            self.assertEqual((loaded.dtype, loaded.shape), (np.dtype(dtype), (2, 3)))
            if loaded.dtype.names is None:
                self.assertIn(repr(loaded.dtype.str).encode(), self.output.read_bytes())

    def test_fortran_spellings_of_the_type(self):
        for dtype, *spellings in [
            ("f4", "real", "real*4", "REAL(4)", "real(real32)"), (">f8", ">real*8"),
            ("f8", "real*8", "real(kind = 8)", "double precision", "real(c_double)"),
            ("c8", "complex*8", "complex(4)"), ("i2", "integer*2"), ("i8", "integer(int64)"),
            ("c16", "complex(8)", "complex*16", "double complex", "complex"),
            ("i4", "integer", "logical", "logical*4"), ("?", "logical(1)"),
            ("S12", "character*12", "character(len=12)"),
        ]:
            self.raw.write_bytes(bytes(3 * np.dtype(dtype).itemsize))
            for spelling in spellings:
                self.succeed(self.raw, self.output, "--shape", 3, "--type", spelling)
                self.assertEqual(np.load(self.output).dtype, dtype, spelling)

    def test_a_fortran_record(self):
        marker = self.array.nbytes.to_bytes(4, "little")
        self.raw.write_bytes(marker + self.array.tobytes("F") + marker)
        flags = (*self.layout, "--input-order", "F", "--offset", 4)
        self.refuse("--records", self.raw, self.output, *flags)
        self.refuse("8 bytes around its array would be lost", self.raw, self.raw, *flags,
                    "--trailer", 4, "--raw-output")
        self.succeed(self.raw, self.output, *flags, "--trailer", 4)
        np.testing.assert_array_equal(np.load(self.output), self.array)

    def test_in_place(self):
        result = self.succeed(self.raw, self.raw, *self.layout, "--axes", "2,1,0", "--raw-output")
        self.assertEqual((self.raw.read_bytes(), result.stderr), (self.array.tobytes("F"), ""))

    def test_a_size_that_does_not_match_is_refused_with_both_numbers(self):
        for cause, *flags in [
            ("holds 42160 bytes, but shape (31, 20, 16) of '<f4' needs 39680", "31,20,16", "<f4"),
            ("holds 42160 bytes, but shape (31, 20, 17) of '<f8' needs 84320", "31,20,17", "<f8"),
            ("needs 42160, or 43184 with --offset", "31,20,17", "f4", "--offset", "1K"),
        ]:
            self.refuse(cause, self.raw, self.output, "--shape", flags[0], "--type", *flags[1:])

    def test_bad_descriptions(self):
        for cause, *flags in [
            ("given --shape and --type",), ("both --shape and --type", "--shape", 4),
            ("both --shape and --type", "--offset", 4),
            ("--input-order", *self.layout, "--order", "F"),
            ("neither C nor F", *self.layout, "--input-order", "K"),
            ("whole number", *self.layout, "--offset", -4),
            ("overflows", *self.layout, "--offset", 2**63 - 1),
            ("whole number", "--shape", "-1,17", "--type", "f4"),
            ("overflows", "--shape", "2^40,2^40", "--type", "f4"),
            ("limit of 64", "--shape", "1," * 65, "--type", "f4"),
            ("not one that NumPy", "--shape", 4, "--type", "number"),
            *(("no equal in NumPy", "--shape", 4, "--type", bad)
              for bad in ["real*3", "real(dp)", "complex*9", "integer(16)", "real(8", "real*"]),
            ("not one that NumPy", "--shape", 5270, "--type", "M8[fortnight]"),
            ("has a shape", "--shape", 620, "--type", "17f4"),
            ("object array", "--shape", 4, "--type", "object"),
        ]:
            self.refuse(cause, self.raw, self.output, *flags)

    def test_a_name_that_belies_the_format_draws_a_warning(self):
        self.assertIn("will be raw binary",
                      self.succeed(self.raw, self.output, *self.layout, "--raw-output").stderr)
        self.assertIn("will be a .npy file", self.succeed(self.raw, self.raw, *self.layout).stderr)

    def test_a_name_that_promises_another_format_is_refused(self):
        np.save(self.input, self.array)
        np.savez(self.folder / "results.npz", a=[1], b=[2])
        (self.folder / "link.npy").symlink_to("results.npz")
        for name in ["results.npz", "link.npy", "new.H5", "a.npy.gz", "a.csv"]:
            for flags in ([], ["--raw-output"]):
                self.refuse("promises the format", self.input, self.folder / name, *flags)
        for name in ["npz", "a.npz.npy", "a.dat", "run.1", "a."]:
            self.succeed(self.input, self.folder / name)

    def test_info(self):
        text = self.succeed(self.raw, *self.layout, "--info", "--axes", 2, 1, 0).stdout
        self.assertRegex(text, r"input +shape \(31, 20, 17\), C order, .*raw binary")
        self.assertIn("(17, 20, 31)", text)


if __name__ == "__main__":
    unittest.main()
