"""The programs know NaN and infinity. This also runs on programs that were built with -Ofast."""

import re
import unittest

import numpy as np
from support import ProgramTest


class Transforms(ProgramTest):
    program = "SIX_STEP_FFT"

    def test_they_spread_and_are_reported(self):
        for dtype in ("f2", "f4", "f8", "g"):
            for value in (np.nan, np.inf):
                np.save(self.input, np.array([1, value, 3, 4], dtype))
                text = self.succeed("--input", self.input, "--compare").stdout
                self.assertIn("4 points are NaN", text)
                self.assertRegex(text, "error from FFTW: -?nan")

    def test_a_half_keeps_its_kind(self):
        for value in (np.inf, -np.inf, np.nan):
            np.save(self.input, np.array([value], "f2"))
            self.succeed("--input", self.input, "--output", self.output)
            np.testing.assert_array_equal(np.load(self.output).real, [value])

    def test_a_large_magnitude_is_finite(self):
        np.save(self.input, np.array([3e200 + 4e200j]))
        text = self.succeed("--input", self.input).stdout
        self.assertEqual(re.findall(r"magnitude (\S+)", text), ["5e+200"])

    def test_the_bound_on_planning(self):
        flags = ("--size", 8, "--compare", "--plan-seconds")
        self.assertIn("FFTW_MEASURE", self.succeed(*flags, "inf").stdout)
        for seconds in ["-1", "nan", "-inf", "soon", "5 min"]:
            self.refuse("neither a number", *flags[:-1], f"--plan-seconds={seconds}")


class Limits(ProgramTest):
    program = "LAYOUT_CONVERT"

    def test_they_are_no_sizes(self):
        np.save(self.input, np.zeros((2, 3)))
        for limit in ("nan", "inf", "infM"):
            self.refuse("is not a size", self.input, self.output, "--memory-limit", limit)
        self.succeed(self.input, self.output, "--memory-limit", "1e308T")


if __name__ == "__main__":
    unittest.main()
