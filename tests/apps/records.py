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
        for text, planes in [("3", [2]), ("16-", [15, 16]), ("1-2", [0, 1]), ("ALL", range(17)),
                             ("2,4,6", [1, 3, 5]), ("2-18:5", [1, 6, 11, 16]),
                             ("13-:2", [12, 14, 16]), ("2\r\n4\r", [1, 3]),
                             ("9, 1-2,2,16-", [8, 0, 1, 1, 15, 16])]:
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
        self.file.write_bytes(record(np.arange(257 * 64, dtype=">i4").tobytes(), "big"))
        flags = ("--records", 1, "--shape", 257 * 64, "--type")
        warning = self.succeed(self.file, self.output, *flags, "int32").stderr
        advised = re.search("both byte orders.*--type '(.*)'", warning)[1]
        self.assertEqual(self.converted(*flags, advised).tolist(), list(range(257 * 64)))

    def test_every_field_needs_its_byte_order(self):
        self.file.write_bytes(record(np.array([(3, 0.5)], ">i4,>f8").tobytes(), "big"))
        flags = ("--records", 1, "--shape", 1, "--type")
        for vague in ["i4,f8", ">i4,f8", "i4,>f8", "|S4,f8", ">i4,2f4", [("a", ">i4"), ("b", "f8")],
                      [("a>", "i4"), ("b", "S8")], [("a", ">i4"), ("b", [("c", ("f4", 2))])]]:
            self.refuse("its byte order", self.file, self.output, *flags, vague)
        for clear in [">i4,>f8", [("a", ">i4"), ("b", ">f8")]]:
            self.assertEqual(self.converted(*flags, clear).tolist(), [(3, 0.5)])
        for clear in [">2i2,2>f4", "4u1,S8"]:
            self.assertEqual(self.converted(*flags, clear)["f0"][0, -1], 3)

    def test_a_header_before_each_of_many_arrays(self):
        def split(data):  # Into two sub-records.
            first, second = (n.to_bytes(4, "little", signed=True) for n in (3, len(data) - 3))
            minus = [n.to_bytes(4, "little", signed=True) for n in (-3, 3 - len(data))]
            return minus[0] + data[:3] + first + second + data[3:] + minus[1]

        values = FIELD.ravel("F")
        self.file.write_bytes(b"".join(
            (split if k % 7 == 0 else record)(b"step %d" % k)
            + (split if k % 5 == 0 else record)(value.tobytes()) for k, value in enumerate(values)))
        listed = "2-9000:2," + ",".join(map(str, range(9002, 2 * values.size + 1, 2)))
        for text, limit in itertools.product(["2-:2", listed], ["1G", "8K"]):
            result = self.converted("--records", text, *LAYOUT, "--order", "C",
                                    "--memory-limit", limit)
            np.testing.assert_array_equal(result, FIELD)

    def test_the_whole_records_of_a_killed_run(self):
        whole, last = b"".join(self.planes[:16]), self.planes[16]
        continued = (-4960).to_bytes(4, "little", signed=True)
        flags = ("--shape", "31,20,8", "--type", "f8")
        # gfortran writes 0 for the first marker, and mends it when the record is complete.
        for rest in [last[:1], last[:900], last[:-1], continued + last[4:], bytes(4) + last[4:900]]:
            self.file.write_bytes(whole + rest)
            cut = "record 17 is cut short, and records 1-16 are whole"
            result = self.succeed(self.file, self.output, "--records", "2-17:2", *flags)
            self.assertRegex(result.stderr, "warning: .*" + cut)
            np.testing.assert_array_equal(np.load(self.output), FIELD[:, :, 1::2])
            for text in ["all", "2-:2", "3-17:2", "1-7,20"]:
                self.refuse(cut, self.file, self.output, "--records", text, *flags)
            self.assertRegex(self.succeed(self.file, "--info").stdout,
                             r"1-16: 4960 bytes each\s+" + cut)
        self.file.write_bytes(whole + bytes(16000) + np.arange(1, 99, dtype="<i4").tobytes())
        np.testing.assert_array_equal(self.converted("--records", "1-8", *flags), FIELD[:, :, :8])
        self.assertIn("1-16: 4960 bytes each", self.succeed(self.file, "--info").stdout)

    def test_the_advice_on_a_stream_file_leads_to_its_array(self):
        for field in (FIELD, FIELD * (FIELD > 9)):  # Zeros look like empty records.
            self.file.write_bytes(field.tobytes("F"))
            error = self.start(self.file, self.output, "--records", "all", *LAYOUT).stderr
            advised = re.search("replace --records with (.*?),", error)[1].split()
            np.testing.assert_array_equal(self.converted(*advised, *LAYOUT), field)

    def test_a_file_of_records_is_never_replaced(self):
        self.refuse("would be lost", self.file, self.file, "--records", "all", *LAYOUT)
        for planes in (self.planes, [*self.planes[:16], bytes(4) + self.planes[16][4:]]):
            self.file.write_bytes(b"".join(planes))
            self.refuse("would be lost", self.file, self.file, "--shape", "17,621", "--type", "f8",
                        "--axes", "1,0", "--raw-output")

    def test_every_marker_is_checked(self):
        whole = self.file.read_bytes()
        continued = (-4960).to_bytes(4, "little", signed=True)
        for cause, data in [
            ("record 17 at byte 79488 begins with the marker 4960 and ends with 0",
             whole[:-4] + bytes(4)),
            ("record 1 at byte 0 has the marker 4960, but only 4959", whole[:4967]),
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
                            *(("is not all", bad) for bad in
                              ["0", "3-2", "1,,2", ",", "-3", "3:2", "2-:0", "2-9:", "all,"])]:
            self.refuse(cause, self.file, self.output, f"--records={text}", *LAYOUT)
        self.refuse("both --shape and --type", self.file, self.output, "--records", "all")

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
