"""six-step-fft --compare bounds its planning, and checks its files before the work."""

import os
import re
import unittest

from support import ProgramTest


class Compare(ProgramTest):
    program = "SIX_STEP_FFT"

    def setUp(self):
        super().setUp()
        self.wisdom = self.folder / "fftw.wisdom"

    def compare(self, size, seconds):
        result = self.succeed("--size", size, "--compare", "--plan-seconds", seconds,
                              "--wisdom", self.wisdom)
        self.assertLess(float(re.search(r"error from FFTW: (\S+)", result.stdout)[1]), 1e-14)
        return result

    def test_the_bound_is_reported_each_time_it_is_reached(self):
        # The second time, FFTW remembers that the bound was too low and does not try.
        for _ in range(2):
            result = self.compare(360360, 0.001)
            self.assertIn("FFTW_ESTIMATE: measuring reached the bound of 0.001 s", result.stdout)
            self.assertRegex(result.stderr, "(?s)planning FFTW's own.*warning: .*--plan-seconds")

    def test_wisdom_spares_the_planning(self):
        self.wisdom.touch()
        for seconds, planner in [(0, "ESTIMATE"), (1e-6, "ESTIMATE"), ("inf", "MEASURE"),
                                 (0, "MEASURE")]:
            self.assertIn(f"FFTW in place, FFTW_{planner}", self.compare(600, seconds).stdout)

    def test_bad_wisdom_is_found_before_anything_else(self):
        self.compare(600, "inf")
        whole = self.wisdom.read_bytes()
        # No machine has room for this size, so a later check would tell of memory.
        flags = ("--size", "2^50", "--compare", "--wisdom")
        for contents in [b"notes\n", whole[:-20], whole.replace(b"fftw_wisdom", b"fftwf_wisdom")]:
            self.wisdom.write_bytes(contents)
            self.refuse("as wisdom of this FFTW", *flags, self.wisdom)
        self.refuse("a directory", *flags, self.folder)
        self.refuse("standard output", *flags, "-", cwd=self.folder)
        self.refuse("the same file", *flags, "out.npy", "--output", self.output, cwd=self.folder)
        self.assertRegex(self.start(*flags, self.folder / "missing" / "wisdom").stderr,
                         "(?s)not saved: .*missing.*out of memory")

    def test_a_failure_leaves_the_wisdom_as_it_was(self):
        self.compare(60, "inf")
        self.refuse("standard output", "--size", 64, "--compare", "--wisdom", self.wisdom,
                    preexec_fn=lambda: os.close(1))

    def test_a_bound_needs_a_comparison(self):
        self.refuse("needs --compare", "--size", 8, "--plan-seconds", 1)


if __name__ == "__main__":
    unittest.main()
