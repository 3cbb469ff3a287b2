"""six-step-fft agrees with numpy.fft and with FFTW."""

import os
import re
import unittest

import numpy as np

from support import ProgramTest, measures_memory

# 1 and primes; squares and oblongs; rows of 2; rows too long for scratch, fewer and more of them
# than there are threads.
SIZES = [1, 2, 3, 4, 6, 7, 12, 97, 1000, 1024, 2048, 97 * 101, 2 * 4099, 360360, 65537, 3 * 65537]


def figure(pattern, text):
    return float(re.search(pattern, text)[1])


class Fft(ProgramTest):
    program = "SIX_STEP_FFT"

    def noise(self, size):
        return self.random.standard_normal(size) + 1j * self.random.standard_normal(size)

    def check(self, signal, *flags, **options):
        np.save(self.input, signal)
        result = self.succeed("--input", self.input, "--output", self.output, *flags, **options)
        expected = (np.fft.ifft if "--inverse" in flags else np.fft.fft)(signal.astype("c16"))
        loaded = np.load(self.output)
        case = f"{signal.size} of {signal.dtype} {flags}"
        self.assertEqual((loaded.shape, loaded.dtype), (signal.shape, np.dtype("c16")), case)
        self.assertLess(np.linalg.norm(loaded - expected), 1e-14 * np.linalg.norm(expected), case)
        self.assertEqual(result.stderr, "")
        return result.stdout

    def test_any_size_in_both_directions(self):
        for size in SIZES:
            self.check(self.noise(size))
            self.check(self.noise(size), "--inverse")

    def test_any_number_of_threads(self):
        for threads in ("1", "7"):
            for size in (360360, 3 * 65537):
                self.check(self.noise(size), environment={"OMP_NUM_THREADS": threads})

    def test_every_numeric_type_in_both_byte_orders(self):
        for code in "?bBhHiIqQefdgFDG":
            for dtype in {np.dtype(code), np.dtype(code).newbyteorder()}:
                values = 30 * self.noise(20000)
                if dtype.kind != "c":
                    values = {"b": values.real > 0, "u": abs(values)}.get(dtype.kind, values.real)
                self.check(values.astype(dtype))

    def test_subnormal_halves(self):
        self.check(np.arange(2048, dtype="u2").view("f2"))

    def test_tones_are_where_the_report_says(self):
        for size in (1, 2, 5, 1009, 30000):
            for flags in ([], ["--inverse"]):
                text = self.succeed("--size", size, "--output", self.output, *flags).stdout
                expected = np.zeros(size)
                for position, magnitude in re.findall(r"bin (\d+) +magnitude (\S+) +found", text):
                    expected[int(position)] = float(magnitude)
                self.assertEqual(expected.max(), 1 if flags else size)
                np.testing.assert_allclose(np.load(self.output), expected, atol=1e-13 * size)

    def test_the_strongest_points_of_a_file(self):
        spectrum = np.zeros(50000)
        spectrum[[49999, 5, 20000, 7]] = [9, -8, 7, 1]
        text = self.check(np.fft.ifft(spectrum))
        self.assertEqual(re.findall(r"bin (\d+) +magnitude (\S+)", text),
                         [("49999", "9"), ("5", "8"), ("20000", "7")])

    def test_compare_measures_the_distance_from_fftw(self):
        wisdom = self.folder / "wisdom"
        for flags in ([], ["--inverse"]):
            text = self.check(self.noise(6000), "--compare", "--wisdom", wisdom, *flags)
            self.assertTrue(0 < figure(r"error from FFTW: (\S+)", text) < 1e-14, text)
        self.assertIn("fftw_wisdom", wisdom.read_text())

    def test_spellings_of_the_size(self):
        for spelling, size in [("2^10", 1024), ("3e3", 3000), ("1^9999999999", 1), ("7^0", 1)]:
            self.assertIn(f"FFT of {size} points", self.succeed("--size", spelling).stdout)

    @measures_memory
    def test_extra_memory_is_at_most_three_percent(self):
        text = self.succeed("--size", "2^24").stdout
        self.assertLessEqual(figure(r"(\S+)% of the array", text), 3, text)
        self.assertLess(figure(r"error from the exact result: (\S+)", text), 1e-14)
        self.assertEqual(len(re.findall(r"transpose +\S+ ms", text)), 3, text)

    def test_the_output_may_be_the_input(self):
        signal = self.noise(600)
        np.save(self.input, signal)
        self.succeed("--input", self.input, "--output", self.input)
        np.testing.assert_allclose(np.load(self.input), np.fft.fft(signal), atol=1e-12)

    def test_bad_input(self):
        for cause, array in [("1-D", np.zeros((2, 3))), ("1-D", np.float64(1)),
                             ("empty", np.zeros(0)), ("not real or complex", np.array(["a"])),
                             ("not real or complex", np.zeros(2, "M8[s]")),
                             ("not real or complex", np.zeros(2, "f8,f8")),
                             ("object array", np.array([None]))]:
            np.save(self.input, array)
            self.refuse(cause, "--input", self.input, "--output", self.output)
        np.save(self.input, np.zeros(8))
        self.refuse("has 8 points", "--input", self.input, "--size", 9)
        self.refuse("wisdom", "--size", 8, "--compare", "--wisdom", self.input)
        self.refuse("No such file", "--input", self.output)
        self.refuse("promises the format", "--size", 8, "--output", self.folder / "out.npz")
        self.refuse("No such file", "--size", 8, "--output", self.folder / "missing" / "out.npy")

    def test_bad_sizes(self):
        for cause, size in [("no points", "0"), ("whole number", "-4"), ("whole number", "1.5"),
                            ("whole number", "ten"), ("whole number", "2^"), ("too large", "2^64"),
                            ("too large", "9" * 30), ("out of memory", "2^50")]:
            self.refuse(cause, "--size", size, "--output", self.output)

    def test_help_and_version(self):
        self.assertIn("Examples:", self.succeed("--help").stdout)
        version = os.environ["LAYOUT_VERSION"]
        self.assertEqual(self.succeed("--version").stdout, f"six-step-fft {version}\n")


if __name__ == "__main__":
    unittest.main()
