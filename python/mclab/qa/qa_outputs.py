"""What the commands write, and what they must never lose."""

import json
import os
import signal
import subprocess
import sys
from unittest import mock
from xml.etree import ElementTree

import numpy as np
import tqdm
from gnuradio import mclab
from gnuradio.mclab.commands import common
from gnuradio.mclab.files.recording import Capture, Recording
from gnuradio.mclab.recordings import survey

import support

CODES = np.round(3000 * support.white_noise(4000))
PLACE = {"type": "Point", "coordinates": [4.5, 52.0]}


def note(start, count, low=None, high=None):
    edges = {"core:freq_lower_edge": low, "core:freq_upper_edge": high} if low else {}
    return {"core:sample_start": start, "core:sample_count": count, "core:label": "x", **edges}


class InFolder(support.TestCase):
    def setUp(self):
        folder = self.folder
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)
        mclab.save_adc("adc.json", mclab.adc([0, 0]))
        self.write("in.sigmf-data", CODES.view(np.float32).astype("<i2").data)
        head = {"core:datatype": "ci16_le", "core:sample_rate": 1e6, "core:geolocation": PLACE}
        meta = {
            "global": {**head, "core:description": "=mine\n", "antenna:gain": 3},
            "captures": [{"core:sample_start": 0, "core:frequency": 1e8}],
            "annotations": [note(3000, 1000)],
        }
        self.write("in.sigmf-meta", json.dumps(meta))

    def meta(self, name):
        return json.loads((self.folder / f"{name}.sigmf-meta").read_text())

    def copy(self, source, target, *flags):
        """A converter without faults changes no sample."""
        return self.command("adc", "correct", source, "--adc", "adc.json", "-o", target, *flags)


class Metadata(InFolder):
    def test_a_copy_keeps_what_the_input_says(self):
        self.command_json("impair", "in", "--snr", 20, "-o", "a.sigmf-data")
        self.copy("a", "b.sigmf-meta")
        before, after = self.meta("in"), self.meta("b")
        self.assertEqual(after["global"]["mclab:full_scale"], 32768)
        self.assertEqual(len(after["global"]["mclab:history"]), 2)
        self.assertEqual([each["name"] for each in after["global"]["core:extensions"]], ["mclab"])
        after["global"] = {key: after["global"][key] for key in before["global"]}
        after["global"]["core:datatype"] = "ci16_le"
        self.assertEqual(after, before)

    def test_annotations_move_with_the_rate_and_the_band(self):
        notes = [note(5, 6), note(8, 4, 90, 99), note(8, 4, 104, 120), note(90, 9, 104, 120)]
        captures = [Capture(0, 100), Capture(41, 100, None, 81), Capture(80, 200)]
        moved = Recording([], 101, True, None, 40, captures, annotations=notes).moved(0.25, 5, 10)
        self.assertEqual((moved.length, moved.sample_rate, moved.gaps()), (26, 10, [11, 20]))
        self.assertEqual(moved.captures[:2], [Capture(0, 105), Capture(11, 105, None, 21)])
        self.assertEqual(moved.annotations, [note(1, 2), note(2, 1, 104, 120)])

    def test_units_and_datatypes(self):
        for flags, dtype, scale, shift in (
            ([], "<f4", 1, 0),
            (["--full-scale-units"], "<f4", 2**-15, 0),
            (["--output-format", "same"], "<i2", 1, 0),
            (["--output-format", "cu8"], "u1", 2**-8, 128),
            (["--output-format", "ci32_be"], ">i4", 2**16, 0),
        ):
            self.assertEqual(self.copy("in", "out.sigmf-data", *flags)[::2], (0, ""))
            np.testing.assert_allclose(
                np.fromfile("out.sigmf-data", dtype),
                CODES.view(np.float32) * scale + shift,
                atol=0.51 if dtype == "u1" else 0.01 * scale,
            )
            self.assertEqual(self.meta("out")["global"]["mclab:full_scale"], 32768 * scale)
            self.copy("out", "back.cs16", "--output-format", "cs16")
            back = mclab.open_recording("back.cs16").read()
            np.testing.assert_allclose(back, CODES, atol=182 if dtype == "u1" else 0)
        self.write("real.u8", [0, 128, 255])
        self.copy("real.u8", "out.npy", "--full-scale-units")
        np.testing.assert_allclose(np.load("out.npy"), [-1, 0, 127 / 128], atol=1e-6)

    def test_no_loss_is_silent(self):
        np.save("a.npy", np.array([0.5, 3] + [0] * 200 + [np.nan]))
        self.assertIn("not finite", self.copy("a.npy", "out.npy")[2])
        self.assertIn("1 values were clipped", self.copy("a.npy", "o", "--output-format", "ri8")[2])
        self.assertIn("--input-full-scale", self.copy("a.npy", "o", "--full-scale-units")[2])
        np.save("a.npy", np.array([5, -300], np.int32))
        self.copy("a.npy", "o.npy", "--output-format", "same")
        self.assertEqual(list(np.load("o.npy")), [5, -300])
        self.copy("a.npy", "o.npy", "--output-format", "ri16", "--input-full-scale", 2048)
        self.assertEqual(list(np.load("o.npy")), [80, -4800])
        self.assertIn("its name says ci16_le", self.copy("in", "out.cs16")[2])


class Safety(InFolder):
    def test_no_output_replaces_an_input(self):
        np.save("x.npy", np.cos(np.arange(999)))
        os.rename("x.npy", "tone.png")
        os.link("adc.json", "other.json")
        self.write("taps.svg", "re,im\n1,0\n0.5,0\n")
        self.write("link.pdf", "ebn0 = 3")
        mclab.ber(ebn0=3, method="exact").save("curve.png")
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        for line in (
            "impair in --adc adc.json -o adc.json",
            "impair in --channel taps.svg -o ./taps.svg",
            "impair in.sigmf-data --format cs16 --snr 3 -o in.sigmf-meta",
            "adc correct in --adc adc.json -o other.json",
            "adc calibrate tone.png --lanes 2 --plot tone.png",
            "info tone.png --plot tone.png",
            "ber --ebn0 3 --channel taps.svg --plot taps.svg",
            "ber link.pdf --plot link.pdf",
            "plot curve.png -o curve.png",
        ):
            self.assertRefused("would replace the input", *line.split())
        self.assertRefused("same file", *"adc calibrate in --lanes 2 -o a.png --plot a.png".split())
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)

    def test_a_signal_leaves_no_partial_file(self):
        program = (
            "import os, sys\n"
            "from gnuradio.mclab import commands\n"
            "from gnuradio.mclab.files.encoding import Encoder\n"
            "Encoder.encode = lambda *_: os.kill(os.getpid(), int(sys.argv[1]))\n"
            "sys.exit(commands.main(['impair', 'in', '--snr', '9', '-o', sys.argv[2]]))"
        )
        before = set(self.folder.iterdir())
        for number, name in ((signal.SIGTERM, "out.sigmf-data"), (signal.SIGHUP, "out.npy")):
            ended = subprocess.run(
                [sys.executable, "-c", program, str(number.value), name],
                capture_output=True,
                preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # undoes nohup
            )
            self.assertEqual(ended.returncode, 128 + number, ended.stderr)
            self.assertEqual(set(self.folder.iterdir()), before)

    def test_any_text_reaches_the_picture(self):
        for name in ("_first.json", "second.json"):
            mclab.ber(ebn0=[1, 3], method="exact").save(name)
        self.command("plot", "_first.json", "second.json", "--title", "a\1--$b$", "-o", "x.svg")
        ElementTree.parse("x.svg")
        self.assertIn("_first", (self.folder / "x.svg").read_text("utf-8"))

    def test_an_old_tqdm_is_not_asked_to_wait(self):
        class Old(tqdm.tqdm):
            def __init__(self, total, unit, leave, disable=False):
                super().__init__(total=total, disable=disable)

        with mock.patch.object(common, "tqdm", Old), common.progress_bar(5, "S") as bar:
            bar.update(1)
            self.assertEqual(bar.disable, not sys.stderr.isatty())


class Info(InFolder):
    def test_levels_and_clipping(self):
        facts = self.command_json("info", "in")
        self.assertEqual((facts["samples"], facts["seconds"], facts["clipped"]), (4000, 0.004, 0))
        self.assertWithin(facts["rms_dbfs"], support.decibels(CODES, 32768), 1e-4)
        tone = 2500 * np.cos(0.7 * np.arange(10**6))
        np.save("x.npy", np.append(np.clip(tone, -2048, 2047).round(), np.inf))
        facts = self.command_json("info", "x.npy")
        self.assertEqual((facts["peak"], facts["not_finite"]), (2048, 1))
        self.assertWithin(facts["clipped"], np.arccos(2047 / 2500) / (np.pi / 2), 1e-3)

    def test_the_spectrogram_shows_when_and_where(self):
        n = np.arange(5000)
        np.save("x.npy", 3 * np.exp(2j * np.pi * np.where(n < 2500, -0.25, 0.125) * n))
        recording = mclab.open_recording("x.npy")
        spectrogram = survey.Spectrogram(recording)
        for piece in recording.pieces(50):
            spectrogram.add(piece)
        power = spectrogram.power()
        self.assertEqual(list(np.argmax(power[[0, 37, 40, -1]], axis=1)), [16, 16, 40, 40])
        self.assertWithin(power[0, 16], 9, 1e-4)
        self.command_json("info", "in", "--plot", "x.png")
        self.assertGreater((self.folder / "x.png").stat().st_size, 10**4)

    def test_generated_signals_hold_what_was_asked(self):
        self.command_json("generate", "wifi", "--rate", 12, "--snr", 20, "-o", "w.sigmf-meta")
        frames = self.command_json("rx", "w")["frames"]
        self.assertEqual({(each["rate_mbps"], each["crc_ok"]) for each in frames}, {(12, True)})
        self.assertWithin(np.mean([each["snr_db"] for each in frames]), 20, 1.5)
        self.command_json("generate", "tone", "--lanes", 3, "--frequency", 0.31, "-o", "t.npy")
        found = self.command_json("adc", "calibrate", "t.npy", "--lanes", 3)
        self.assertWithin(found["captures"][0]["frequency"], 0.31, 1e-7)
        skews = np.array(mclab.adc.draw(3, 1, 1).to_dict()["i"]["skew"])
        np.testing.assert_allclose(found["i"]["skew"], skews - skews.mean(), atol=2e-5)


if __name__ == "__main__":
    support.main()
