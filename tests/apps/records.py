"""layout-convert reads Fortran's sequential unformatted files."""

import itertools
import re
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
from support import ProgramTest, measures_memory

FIELD = (np.arange(1, 31 * 20 * 17 + 1) / 7).reshape((31, 20, 17), order="F")
LAYOUT = ("--shape", "31,20,17", "--type", "real*8")


def record(data, order="little"):
    marker = len(data).to_bytes(4, order)
    return marker + data + marker


class Records(ProgramTest):
    program = "LAYOUT_CONVERT"

    def setUp(self):
        super().setUp()
        self.file = self.folder / "fort.10"
        self.planes = [record(FIELD[:, :, k].tobytes("F")) for k in range(17)]
        self.file.write_bytes(b"".join(self.planes))

    def converted(self, *flags):
        self.succeed(self.file, self.output, *flags)
        return np.load(self.output)

    @unittest.skipUnless(shutil.which("gfortran"), "needs gfortran")
    def test_what_gfortran_writes(self):
        writer = self.folder / "writer"
        # Sub-records of 1001 bytes split elements, as those of 2 GiB do.
        for marker, longest in itertools.product([4, 8], [1001, 10**6]):
            subprocess.run(["gfortran", f"-frecord-marker={marker}", "-o", writer,
                            f"-fmax-subrecord-length={longest}",
                            Path(__file__).with_name("write_records.f90")], check=True)
            for order in ("little", "big"):
                subprocess.run([writer, self.file, order + "_endian"], check=True)
                planes = self.converted("--records", "2-19", *LAYOUT)
                np.testing.assert_array_equal(planes, FIELD)
                self.assertTrue(planes.flags.f_contiguous)
                whole = self.converted("--records", 20, "--offset", 4, *LAYOUT, "--order", "C",
                                       "--memory-limit", "8K")
                np.testing.assert_array_equal(whole, FIELD)
                self.assertEqual(
                    re.split(r"\n +", self.succeed(self.file, "--info").stdout.rstrip()),
                    [f"records Fortran sequential unformatted, {marker}-byte {order}-endian "
                     "markers", "1: 17 bytes", "2-18: 4960 bytes each", "19: 0 bytes",
                     "20: 84324 bytes"])

    def test_more_records_than_the_index_has_entries(self):
        data = FIELD.tobytes("F")
        uneven = np.sort(self.random.integers(0, len(data), 9000))
        for cuts, limit in itertools.product([uneven, range(8, len(data), 8)], ["1G", "8K"]):
            ends = [0, *cuts, len(data)]
            self.file.write_bytes(b"".join(record(data[a:b]) for a, b in itertools.pairwise(ends)))
            result = self.converted("--records", "all", *LAYOUT, "--axes", "2,0,1",
                                    "--memory-limit", limit)
            np.testing.assert_array_equal(result, FIELD.transpose(2, 0, 1))

    @measures_memory
    def test_the_memory_limit_holds_for_millions_of_records(self):
        pairs = np.zeros(2000000, "<i4,<i4,<i4,<i4,(2,)<i4,<i4")
        values = np.arange(3 * pairs.size, dtype="<i4").reshape(-1, 3)
        for k, value in enumerate([4, values[:, 0], 4, 8, values[:, 1:], 8]):
            pairs[f"f{k}"] = value
        pairs.tofile(self.file)
        log = self.succeed(self.file, self.output, "--records", "all", "--shape", "3000,2000",
                           "--type", "integer", "--order", "C", "--memory-limit", "16M",
                           environment={"LAYOUT_LOG": "debug"}).stderr
        self.assertLessEqual(int(re.search(r"peak resident bytes: (\d+)", log)[1]), 16 << 20)
        np.testing.assert_array_equal(np.load(self.output).ravel("F"), values.ravel())

    def test_ranges(self):
        for text, planes in [("3", [2]), ("16-", [15, 16]), ("1-2", [0, 1]), ("ALL", range(17))]:
            shape = f"31,20,{len(planes)}"
            result = self.converted("--records", text, "--shape", shape, "--type", "f8")
            np.testing.assert_array_equal(result, FIELD[:, :, planes])
        result = self.converted("--records", 1, "--shape", "20,31", "--type", "f8",
                                "--input-order", "C")
        np.testing.assert_array_equal(result, FIELD[:, :, 0].T)

    def test_the_markers_give_the_byte_order_unless_the_type_does(self):
        self.file.write_bytes(record(np.arange(6, dtype=">i4").tobytes(), "big"))
        flags = ("--records", 1, "--shape", 6, "--type")
        self.assertEqual(self.converted(*flags, "int32").tolist(), list(range(6)))
        self.assertEqual(self.converted(*flags, "<i4")[1], 1 << 24)
        self.refuse("its byte order", self.file, self.output, *flags, "i2,i2")
        self.file.write_bytes(record(b"\1" * 0x010100))
        self.assertIn("both byte orders", self.succeed(
            self.file, self.output, "--records", 1, "--shape", "257,64", "--type", "f4").stderr)

    def test_every_marker_is_checked(self):
        whole = self.file.read_bytes()
        continued = (-4960).to_bytes(4, "little", signed=True)
        for cause, data in [
            ("record 17 at byte 79488 begins with the marker 4960 and ends with 0",
             whole[:-4] + bytes(4)),
            ("record 17 at byte 79488 has the marker 4960, but only 4959", whole[:-1]),
            ("record 18 at byte 84456 is cut short", whole + b"\n"),
            ("record 17 at byte 84456 is cut short", whole[:-4968] + continued + whole[-4964:]),
            ("record 2 at byte 9936 begins", whole[:4968] + continued + whole[4972:]),
            ("no other markers fit", FIELD.tobytes()),
            ("there is no record 1", b""),
        ]:
            self.file.write_bytes(data)
            self.refuse(cause, self.file, self.output, "--records", 1, "--shape", "31,20",
                        "--type", "f8")

    def test_bad_requests(self):
        for cause, text in [("no record 18, as it has 17", "2-18"), ("no record 30", "30-"),
                            ("those records hold 79360 bytes, but", "2-17"),
                            ("too large", "9" * 30),
                            *(("is not all", bad) for bad in ["0", "3-2", "1,2", "-3", "x"])]:
            self.refuse(cause, self.file, self.output, f"--records={text}", *LAYOUT)
        self.refuse("both --shape and --type", self.file, self.output, "--records", "all")
        self.refuse("would be lost", self.file, self.file, "--records", "all", *LAYOUT)

    def test_the_flag_is_named_when_it_is_missing(self):
        self.refuse("--records", self.file, self.output)
        self.refuse("--records", self.file, self.output, *LAYOUT)
        matched = self.succeed(self.file, self.output, *LAYOUT, "--offset", 4, "--trailer", 132)
        self.assertRegex(matched.stderr, "warning: .*--records")
        for size in (16, 80000):
            self.file.write_bytes(bytes(size))
            zeros = self.succeed(self.file, self.output, "--shape", size, "--type", "u1")
            self.assertNotIn("--records", zeros.stderr)

    def test_info_with_a_shape_has_the_records_and_the_plan(self):
        text = self.succeed(self.file, "--info", "--records", "all", *LAYOUT).stdout
        self.assertRegex(text, r"(?s)1-17: 4960 bytes each.*\(31, 20, 17\), Fortran order.*plan")


if __name__ == "__main__":
    unittest.main()
