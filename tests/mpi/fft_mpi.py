"""six-step-fft-mpi agrees with numpy.fft. The arguments are mpiexec and its flag for the ranks."""

import re
import sys
import unittest

import numpy as np

from support import ProgramTest, measures_memory

LAUNCHER = sys.argv[1:]


class FftMpi(ProgramTest):
    program = "SIX_STEP_FFT_MPI"
    ranks = 3

    def command(self, *arguments):
        return [*LAUNCHER, str(self.ranks), *super().command(*arguments)]

    def check(self, size, *flags, output=None):
        signal = self.random.standard_normal(size) + 1j * self.random.standard_normal(size)
        np.save(self.input, signal)
        output = output or self.output
        text = self.succeed("--input", self.input, "--output", output, *flags).stdout
        expected = (np.fft.ifft if "--inverse" in flags else np.fft.fft)(signal)
        error = np.linalg.norm(np.load(output) - expected) / np.linalg.norm(expected)
        self.assertLess(error, 1e-14, f"{size} points on {self.ranks} ranks {flags}")
        return text

    def test_any_size_on_any_number_of_ranks(self):
        # No split; fewer rows than ranks; uneven and even splits.
        for self.ranks, size in [(1, 1000), (2, 1), (2, 4096), (3, 97), (3, 360360), (4, 2 * 4099),
                                 (4, 25), (7, 6), (7, 97 * 101)]:
            self.check(size, *["--inverse"] * (size % 2))

    def test_the_output_may_be_the_input(self):
        self.check(600, "--inverse", output=self.input)

    def test_compare_sees_the_parts_of_all_ranks(self):
        error = float(re.search(r"error from FFTW: (\S+)", self.check(1001, "--compare"))[1])
        self.assertTrue(0 < error < 1e-14, error)

    @measures_memory
    def test_tones_are_found_and_no_rank_holds_the_whole_signal(self):
        text = self.succeed("--size", "2^23").stdout
        self.assertEqual(text.count(" found"), 3, text)
        peak, start = (float(re.search(name + r" +(\S+) MiB", text)[1])
                       for name in ("peak resident", "program at start"))
        self.assertLess(peak - start, 128 / 2, text)

    def test_a_failure_is_told_once_and_leaves_no_file(self):
        np.save(self.input, np.zeros((2, 3)))
        for cause, *flags in [("1-D", "--input", self.input, "--output", self.output),
                              ("out of memory", "--size", "2^50", "--output", self.output),
                              ("No such file", "--size", 8, "--output", self.folder / "no" / "o"),
                              ("wisdom", "--size", 8, "--output", self.output, "--compare",
                               "--wisdom", self.input)]:
            before = self.files()
            result = self.start(*flags)
            self.assertNotEqual(result.returncode, 0, flags)
            told = re.findall(r"^six-step-fft-mpi: error: .*", result.stderr, re.MULTILINE)
            self.assertEqual([cause in line for line in told], [True], result.stderr)
            self.assertEqual(self.files(), before)

    def test_help_is_printed_once(self):
        self.assertEqual(self.succeed("--help").stdout.count("Examples:"), 1)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
