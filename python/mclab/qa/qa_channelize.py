import json
import tracemalloc

import numpy as np
from scipy import signal

import support


class Channelize(support.TestCase):
    def channelize(self, path, channels, *options):
        out = self.folder / "out"
        listed = self.command_json("channelize", path, "--channels", channels, "-o", out, *options)
        return [
            (
                np.fromfile(item["path"] + ".sigmf-data", "<c8"),
                json.loads((out / f"ch{item['channel']:03d}.sigmf-meta").read_text()),
            )
            for item in listed["channels"]
        ]

    def check_against_scipy(self, x, rate, frequency, results):
        """Compares within each channel's band, which is the middle half of its output."""
        n, step = len(results), len(results) // 2
        band = signal.firwin(301, 0.475, window=("kaiser", 10))
        for k, (y, meta) in enumerate(results):
            center = (k + 0.5) / n - 0.5
            mixed = x * np.exp(-2j * np.pi * center * np.arange(len(x)))
            expected = signal.resample_poly(mixed, 1, step, window=("kaiser", 12))
            self.assertEqual(len(y), len(expected))
            error, expected = (
                signal.fftconvolve(z, band, "valid") for z in (y - expected, expected)
            )
            rms_error, rms_channel, rms_input = (
                np.sqrt(np.mean(np.abs(z) ** 2)) for z in (error, expected, x)
            )
            # Each stage's ripple acts on the channel, and the rest of the input aliases 70 dB down.
            self.assertLess(rms_error, 10 ** (-70 / 20) * (np.log2(step) * rms_channel + rms_input))
            self.assertEqual(meta["global"]["core:sample_rate"], rate / step)
            self.assertEqual(meta["captures"][0]["core:frequency"], frequency + center * rate)

    def test_a_usrp_capture_agrees_with_scipy(self):
        path = self.recording("wifi/usrp_24mbps.ci16")
        x = np.fromfile(path, "<i2").astype(float).view(complex)
        self.check_against_scipy(
            x,
            20e6,
            5.18e9,
            self.channelize(
                path,
                16,
                "--format",
                "ci16_le",
                "--sample-rate",
                "20e6",
                "--center-frequency",
                "5.18e9",
            ),
        )

    def test_a_dmr_call_agrees_with_scipy(self):
        x = np.fromfile(self.recording("sigmf/dmr_call_48k.sigmf-data"), "<c8")
        results = self.channelize(self.recording("sigmf/dmr_call_48k"), 8)
        self.check_against_scipy(x, 48e3, 446006250, results)
        head, capture = results[0][1]["global"], results[0][1]["captures"][0]
        self.assertEqual(
            (head["core:datatype"], head["core:hw"]), ("cf32_le", "Nooelec NESDR SMArt v5")
        )
        self.assertEqual(capture["core:datetime"], "2026-08-11T14:52:02.213432Z")
        self.assertEqual(set(results[0][1]), {"global", "captures", "annotations"})

    def test_odd_recordings_are_read_or_refused_with_the_cause(self):
        common = ("--channels", 4, "-o", self.folder / "out")
        self.assertRefused(
            "--sample-rate", "channelize", self.recording("sigmf/0x0.sigmf-meta"), *common
        )
        self.assertRefused("--column", "channelize", self.recording("sigmf/sigmf_logo"), *common)
        self.assertRefused(
            "is missing",
            "channelize",
            self.recording("sigmf/772850KHz_3840KSPS_low_gain.sigmf-meta"),
            *common,
        )
        _, meta = self.channelize(self.recording("sigmf/0x0.sigmf-data"), 8, "--sample-rate", 800)[
            4
        ]
        self.assertEqual(
            meta["captures"],
            [{"core:sample_start": start, "core:frequency": 562} for start in (0, 25, 175)],
        )
        y, meta = self.channelize(self.recording("sigmf/sigmf_logo"), 4, "--column", 2)[1]
        self.assertEqual((len(y), meta["captures"][0]["core:frequency"]), (288000 // 4, 9000))

    def test_a_selected_channel_on_dc_keeps_a_constant(self):
        path = self.write("ones", np.ones(50001, np.complex64).data)
        ((y, meta),) = self.channelize(
            path,
            1024,
            "--format",
            "cf32_le",
            "--sample-rate",
            1e6,
            "--dc-centered",
            "--select",
            512,
        )
        self.assertEqual((len(y), meta["captures"][0]["core:frequency"]), (98, 0))
        np.testing.assert_allclose(y[8:-8], 1, atol=3e-3)

    def test_a_long_file_is_streamed(self):
        with open(self.folder / "long", "wb") as file:
            file.truncate(40000000)
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        self.command_json(
            "channelize",
            file.name,
            "--channels",
            64,
            "--select",
            1,
            "--format",
            "ci8",
            "--sample-rate",
            1,
            "-o",
            self.folder,
        )
        self.assertEqual((self.folder / "ch001.sigmf-data").stat().st_size, 20000000 // 32 * 8)
        self.assertLess(tracemalloc.get_traced_memory()[1], 40000000)  # 160 MB as one array

    def test_bad_input_leaves_earlier_output_alone(self):
        path = self.write("x", support.white_noise(999).data)
        raw = ("--format", "cf32_le", "--sample-rate", 1e3)
        self.channelize(path, 4, *raw)
        out = self.folder / "out"
        before = {file: file.read_bytes() for file in out.iterdir()}
        for words, *arguments in (
            ("from 2 to 4096", path, "--channels", 1, *raw),
            ("--format", path, "--channels", 4),
            ("No such file", self.folder / "none", "--channels", 4, *raw),
            ("0 to 3, not 4", path, "--channels", 4, "--select", 4, *raw),
            ("replace the input", out / "ch000", "--channels", 4),
        ):
            self.assertRefused(words, "channelize", *arguments, "-o", out)
        self.assertEqual({file: file.read_bytes() for file in out.iterdir()}, before)


if __name__ == "__main__":
    support.main()
