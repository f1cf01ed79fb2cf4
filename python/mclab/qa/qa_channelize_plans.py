"""`mclab channelize` on any band plan, and back."""

import json
import resource

import numpy as np
from gnuradio import mclab
from scipy import signal

import support

RATE = 1e6


def tone(hertz, n=40000):
    return np.exp(2j * np.pi * hertz / RATE * np.arange(n))


def level_db(samples):
    return support.decibels(samples[len(samples) // 4 : -len(samples) // 4], 1)


class Plans(support.TestCase):
    def split(self, x, *options):
        np.save(self.folder / "x.npy", x)
        return self.split_file(self.folder / "x.npy", "--sample-rate", RATE, *options)

    def split_file(self, path, *options):
        listed = self.command_json("channelize", path, "-o", self.folder / "out", *options)
        for item in listed["channels"]:
            item["y"] = np.fromfile(item["path"] + ".sigmf-data", "<c8")
            self.assertEqual(len(item["y"]), item["samples"])
        return listed["channels"]

    def join(self, *options):
        path = self.folder / "joined.npy"
        self.command_json("channelize", self.folder / "out", "--join", "-o", path, *options)
        return np.load(path)

    def assertHoldsTone(self, item, hertz):
        """With its gain, its frequency, and no delay."""
        time = np.arange(item["samples"]) / item["sample_rate"]
        expected = np.exp(2j * np.pi * (hertz - item["frequency"]) * time)
        self.assertLess(level_db(item["y"] - expected), -44)  # 0.05 dB of gain

    def test_a_carrier_shows_only_beside_its_channel(self):
        x = signal.lfilter(
            signal.firwin(801, 0.1, window=("kaiser", 10)), 1, support.white_noise(40000)
        )
        x = x * tone(187.5e3)
        for options, reached in (
            (["--engine", "auto"], [4, 5, 6]),
            (["--clean"], [5]),
            ([], [2, 4, 5, 6]),
        ):
            levels = np.array(
                [level_db(item["y"]) for item in self.split(x, "--channels", 8, *options)]
            )
            loud = np.flatnonzero(levels > levels[5] - (65 if options else 45))
            self.assertEqual(loud.tolist(), reached)

    def test_a_released_command_line_gives_the_trees_samples_and_says_so(self):
        x = support.white_noise(2000)
        tree = mclab.core.channelizer(16, dc_centered=True, filter=mclab.halfband_filter(50))
        expected = tree.process(np.append(x, np.zeros(tree.delay())))[:, tree.delay() // 8 :]
        items = self.split(x, "--channels", 16, "--dc-centered", "--attenuation", 50)
        np.testing.assert_array_equal([item["y"] for item in items], expected)
        again = ("--sample-rate", 1, "--channels", 16, "-o", self.folder / "out")
        self.assertIn("images", self.command("channelize", self.folder / "x.npy", *again)[1])

    def test_any_count_rate_and_order(self):
        for options, k, center, rate in (
            (["--channels", 10], 6, 150e3, 200e3),
            (["--channels", 7, "--clean"], 4, RATE / 7, 2 * RATE / 7),
            (["--channels", 10, "--oversample", 1, "--order", "gnuradio"], 8, -200e3, 100e3),
            (["--spacing", "125k", "--select", "7,3"], 1, -125e3, 250e3),
            (["--spacing", "90k", "--replace"], 7, 180e3, 200e3),
        ):
            with self.subTest(options):
                item = self.split(tone(center + 9e3, 20001), *options)[k]
                np.testing.assert_allclose([item["frequency"], item["sample_rate"]], [center, rate])
                self.assertHoldsTone(item, center + 9e3)

    def test_taken_channels_by_frequency_or_by_offset(self):
        options = ("--center-frequency", "100M", "--take", "100.301M:40k,-123k:5k")
        wide, narrow = self.split(tone(320e3) + tone(-121e3), *options)
        self.assertEqual((wide["sample_rate"], narrow["sample_rate"]), (62500, 7812.5))
        self.assertHoldsTone(wide, 100.32e6)
        self.assertHoldsTone(narrow, 99.879e6)

    def test_given_taps_filter_as_scipy_does(self):
        x, taps = support.white_noise(6000), signal.firwin(61, 1 / 6)
        np.savetxt(self.folder / "taps.txt", taps)
        given = ("--taps", self.folder / "taps.txt")
        item = self.split(x, "--channels", 6, *given)[1]
        expected = signal.resample_poly(x * tone(-item["frequency"], 6000), 1, 3, window=taps)
        np.testing.assert_allclose(item["y"], expected, atol=1e-5)
        self.assertLess(level_db(self.join(*given) - x), -80)
        self.assertRefused(
            "--taps", "channelize", self.folder / "out", "--join", "-o", self.folder / "y"
        )

    def test_joined_channels_are_the_recording(self):
        x = support.white_noise(9001)
        for data, options in (
            (x, [9, "--clean"]),
            (x, [64, "--dc-centered", "--engine", "auto"]),
            (x.real, [3]),
        ):
            self.split(data, "--replace", "--channels", *options)
            y = self.join()
            self.assertEqual((y.dtype, len(y)), (data.dtype, len(data)))
            self.assertLess(level_db(y - data), -80)

    def test_long_recordings_fit_together_in_more_files_than_may_be_open(self):
        limits = resource.getrlimit(resource.RLIMIT_NOFILE)
        self.addCleanup(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (150, limits[1]))
        items = self.split(tone(1500, 700001).astype(np.complex64), "--channels", 200)
        self.assertHoldsTone(items[100], 1500)

    def test_an_earlier_runs_channels_are_named_or_removed(self):
        x, out = support.white_noise(999), self.folder / "out"
        self.split(x, "--channels", 8, "--clean")
        (out / "notes.txt").touch()
        again = (
            "channelize",
            self.folder / "x.npy",
            "--sample-rate",
            1,
            "--channels",
            6,
            "-o",
            out,
        )
        self.assertIn("2 channel(s) of an earlier run: ch006, ch007", self.command(*again)[2])
        self.assertRefused("same run", "channelize", out, "--join", "-o", self.folder / "y")
        self.assertRefused(
            "replace the input",
            "channelize",
            out / "ch007",
            "--channels",
            2,
            "--replace",
            "-o",
            out,
        )
        self.assertEqual(self.command(*again, "--replace")[2], "")
        self.assertEqual(len(list(out.iterdir())), 2 * 6 + 1)

    def test_the_metadata_moves_to_the_new_rate(self):
        place = {"type": "Point", "coordinates": [8.5, 47.4]}
        head = {"core:datatype": "cf32_le", "core:sample_rate": RATE, "core:description": "A walk"}
        everywhere = {"core:sample_start": 100, "core:sample_count": 50, "core:label": "all"}
        upper = {**everywhere, "core:freq_lower_edge": 9.3e6, "core:freq_upper_edge": 9.4e6}
        meta = {
            "global": {**head, "core:geolocation": place},
            "captures": [{"core:sample_start": 0, "core:frequency": 9e6}],
            "annotations": [everywhere, upper],
        }
        self.write("in.sigmf-data", support.white_noise(999).data)
        self.split_file(self.write("in.sigmf-meta", json.dumps(meta)), "--channels", 4, "--clean")
        joined = self.folder / "joined.sigmf-data"
        self.command_json("channelize", self.folder / "out", "--join", "-o", joined)
        moved = {"core:sample_start": 50, "core:sample_count": 25}
        for name, frequency, annotations in (
            ("out/ch000", 8.625e6, [{**everywhere, **moved}]),
            ("out/ch003", 9.375e6, [{**everywhere, **moved}, {**upper, **moved}]),
            ("joined", 9e6, [everywhere, upper]),
        ):
            found = json.loads((self.folder / f"{name}.sigmf-meta").read_text())
            self.assertEqual(found["global"]["core:description"], "A walk")
            self.assertEqual(found["global"]["core:geolocation"], place)
            self.assertEqual(found["captures"][0]["core:frequency"], frequency)
            self.assertEqual(found["annotations"], annotations)

    def test_settings_that_cannot_hold_are_refused(self):
        np.save(self.folder / "x.npy", tone(0, 100))
        for words, *options in (
            ("from 2 to 4096", "--channels", 4097),
            ("from 2 to 4096", "--spacing", 7),
            ("above 0", "--spacing", 0),
            ("power of two", "--channels", 10, "--engine", "tree"),
            ("its own filter", "--channels", 8, "--engine", "tree", "--clean"),
            ("stopband must be", "--channels", 8, "--stopband", 0.3),
            ("--select has no effect", "--take", "0:1k", "--select", 1),
            ("outside the recording", "--take", "600k:1k"),
            ("CENTRE:WIDTH", "--take", "1k"),
            ("no recording ch000", "--join"),
        ):
            rest = ("--sample-rate", RATE, "-o", self.folder / "out")
            self.assertRefused(words, "channelize", self.folder / "x.npy", *options, *rest)


if __name__ == "__main__":
    support.main()
