"""layout-convert reads what NumPy writes, and NumPy reads the right array back."""

import itertools
import math
import os
import re
import unittest

import numpy as np

from support import DTYPES, ProgramTest, header_text, measures_memory, npy_bytes, save


def read_header(path):
    with open(path, "rb") as file:
        version = np.lib.format.read_magic(file)
        length = int.from_bytes(file.read(2 if version == (1, 0) else 4), "little")
        return version, file.read(length), file.tell()


class Convert(ProgramTest):
    program = "LAYOUT_CONVERT"

    def write_input(self, shape, dtype, order="C", version=None):
        """Saves random bytes, and returns them with an element's bytes as one more axis."""
        dtype = np.dtype(dtype)
        save(self.input, np.zeros(shape, dtype, order=order), version)
        _, header, offset = read_header(self.input)
        data = self.random.bytes(math.prod(shape) * dtype.itemsize)
        # Written directly, because NumPy does not copy the padding of a structure.
        with open(self.input, "r+b") as file:
            file.seek(offset)
            file.write(data)
        return self.elements(data, shape, dtype, b"'fortran_order': True" in header)

    @staticmethod
    def elements(data, shape, dtype, fortran):
        flat = np.frombuffer(data, "u1")
        if not fortran:
            return flat.reshape(*shape, dtype.itemsize)
        return np.moveaxis(flat.reshape((dtype.itemsize, *shape), order="F"), 0, -1)

    def check(self, shape, dtype, axes, order="C", new_order="C", flags=(), version=None, **options):
        case = f"{shape} {dtype} axes {axes} {order} to {new_order} {flags}"
        before = self.write_input(shape, dtype, order, version)
        expected = before.transpose(*axes, len(shape))
        result = self.succeed(self.input, self.output, "--axes", ",".join(map(str, axes)),
                              "--order", new_order, *flags, **options)

        with open(self.output, "rb") as file:
            loaded = np.lib.format.read_array(file, max_header_size=1 << 24)
        self.assertEqual((loaded.shape, loaded.dtype), (expected.shape[:-1], np.dtype(dtype)), case)
        self.assertTrue(loaded.flags[new_order + "_CONTIGUOUS"], case)
        offset = read_header(self.output)[2]
        self.assertEqual(offset % 64, 0, case)
        data = self.output.read_bytes()[offset:]
        after = self.elements(data, loaded.shape, loaded.dtype, new_order == "F")
        self.assertTrue(np.array_equal(after, expected), case)
        return result

    def test_every_element_type_keeps_its_bytes(self):
        for dtype in DTYPES:
            self.check((3, 5, 4), dtype, (2, 0, 1))

    def test_every_permutation_between_both_orders(self):
        for axes in itertools.permutations(range(3)):
            for order, new_order in itertools.product("CF", "CF"):
                self.check((4, 6, 5), "<i4", axes, order, new_order)

    def test_the_format_version_is_kept(self):
        for version in [(1, 0), (2, 0), (3, 0)]:
            self.check((3, 2), [("größe", ">f8")], (1, 0), version=version)
            self.assertEqual(read_header(self.output)[0], version)

    def test_a_header_of_thousands_of_fields(self):
        self.check((3, 2), [(f"field{k}", "u1") for k in range(5000)], (1, 0))

    def test_a_header_that_outgrows_version_1(self):
        name = "n" * 65470
        text = f"{{'descr':[('{name}','u1')],'fortran_order':False,'shape':(2,3)}}"
        self.input.write_bytes(npy_bytes(text, bytes(range(6))))
        self.succeed(self.input, self.output, "--axes", "1,0")
        loaded = np.load(self.output, max_header_size=1 << 24)
        self.assertEqual(loaded[name].tolist(), [[0, 3], [1, 4], [2, 5]])

    def test_rank_0_empty_arrays_and_high_ranks(self):
        for shape in [(), (1,), (7,), (0,), (0, 3), (4, 0, 2), (1, 5, 1), (2, 3) * 6,
                      (2, 1, 1) * 10]:
            for order, new_order in ["CC", "CF", "FC"]:
                self.check(shape, "<u2", self.random.permutation(len(shape)), order, new_order)

    def test_headers_of_python_2_and_of_other_writers(self):
        for text in ["{'descr': [(u'a', '|u1')], 'fortran_order': False, 'shape': (2L, 3L), }",
                     '{"shape":(2,3,),"fortran_order":False,"descr":"u1"}']:
            self.input.write_bytes(npy_bytes(text, bytes(range(6))))
            self.succeed(self.input, self.output, "--axes", "1,0")
            self.assertEqual(np.load(self.output).view("u1").tolist(), [[0, 3], [1, 4], [2, 5]])

    def test_spellings_of_axes_and_the_default_order(self):
        array = np.asfortranarray(np.arange(24).reshape(2, 3, 4))
        np.save(self.input, array)
        for flags in [["--axes", "-1,0,1"], ["--axes=-1,0,-2"], ["--axes", "(2, 0, 1)"],
                      ["--axes", "[2,0,1]"]]:
            self.assertEqual(self.succeed(*flags, self.input, self.output).stderr, "")
            np.testing.assert_array_equal(np.load(self.output), array.transpose(2, 0, 1))
            self.assertTrue(np.load(self.output).flags.f_contiguous)

    def test_out_of_core_on_random_shapes(self):
        plans = set()
        for _ in range(120):
            rank = self.random.integers(2, 7)
            dtype = np.dtype(self.random.choice(["u1", "<u2", "V3", "<f8", "V24"]))
            shares = self.random.dirichlet(np.full(rank, 2))
            shape = tuple(max(1, round((400_000 / dtype.itemsize) ** share)) for share in shares)
            limit = self.random.choice(["8K", "20000", "64K", "150KiB", "0.3M"])
            result = self.check(shape, dtype, self.random.permutation(rank),
                                *self.random.choice(["C", "F"], 2), ["--memory-limit", limit],
                                environment={"LAYOUT_LOG": "debug"})
            plans.update(re.findall("in one pass|in two passes|no element moves", result.stderr))
        self.assertEqual(len(plans), 3, plans)

    def test_elements_larger_than_the_limit(self):
        self.check((3, 4), "V50001", (1, 0), flags=["--memory-limit", "16K"])

    def peak_bytes(self, *case, flags=()):
        result = self.check(*case, flags=flags, environment={"LAYOUT_LOG": "debug"})
        return int(re.search(r"peak resident bytes: (\d+)", result.stderr)[1])

    @measures_memory
    def test_the_whole_process_stays_within_the_limit(self):
        for case in [((2503, 2477), "<f8", (1, 0)), ((3, 2_000_003), "<f8", (1, 0)),
                     ((61, 67, 59, 53), "<f4", (3, 1, 0, 2)), ((1499, 1511), "V24", (1, 0))]:
            for limit in (16 << 20, 32 << 20):
                self.assertLessEqual(self.peak_bytes(*case, flags=["--memory-limit", limit]), limit)

    @measures_memory
    def test_without_a_limit_one_array_is_enough(self):
        self.assertLess(self.peak_bytes((3000, 4000), "<f8", (1, 0)), 1.2 * 3000 * 4000 * 8)

    def test_the_output_may_be_the_input(self):
        array = self.random.random((301, 203))
        for flags in [[], ["--memory-limit", "64K"]]:
            np.save(self.input, array)
            self.input.chmod(0o640)
            self.succeed(self.input, self.input, "--axes", "1,0", *flags)
            np.testing.assert_array_equal(np.load(self.input), array.T)
            self.assertEqual(self.input.stat().st_mode & 0o777, 0o640)
            self.assertEqual(list(self.files()), ["in.npy"])

    def test_a_link_is_written_through(self):
        np.save(self.input, np.arange(6).reshape(2, 3))
        self.output.symlink_to("target.npy")
        self.succeed("in.npy", "out.npy", "--axes", "1,0", cwd=self.folder)
        self.assertTrue(self.output.is_symlink())
        self.assertEqual(np.load(self.folder / "target.npy").tolist(), [[0, 3], [1, 4], [2, 5]])

    def test_info_describes_and_writes_nothing(self):
        save(self.input, np.zeros((20, 30), [("größe", "<f4")], order="F"))
        text = self.succeed(self.input, self.output, "--info", "--axes", "1,0").stdout
        for fact in ["(20, 30), Fortran order", "[('größe', '<f4')], 4 B", "(30, 20)", "in memory"]:
            self.assertIn(fact, text)
        self.assertFalse(self.output.exists())

    def test_a_large_file_is_planned_in_transfers_of_megabytes(self):
        for descr, shape, axes in [("'<f8'", (23000, 23311), "1,0"), ("'|u1'", (3, 1 << 30), "1,0"),
                                   ("'<f4'", (16, 8000, 8000), "2,1,0")]:
            with open(self.input, "wb") as file:
                file.write(npy_bytes(header_text(descr, shape)))
                file.truncate(file.tell() + math.prod(shape) * int(descr[3]))
            text = self.succeed(self.input, "--info", "--axes", axes, "--memory-limit", "256M").stdout
            self.assertRegex(text, r"reads of about \S+ MiB, writes of about \S+ MiB")

    def test_help_and_version(self):
        self.assertIn("Examples:", self.succeed("--help").stdout)
        version = os.environ["LAYOUT_VERSION"]
        self.assertEqual(self.succeed("--version").stdout, f"layout-convert {version}\n")


if __name__ == "__main__":
    unittest.main()
