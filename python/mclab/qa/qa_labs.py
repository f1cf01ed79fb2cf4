"""Each lab in a real window, with each step of its worksheet clicked and its numbers checked."""

import math
import sys

import numpy as np
import yaml
from gnuradio.mclab.blocks import lecture
from gnuradio.mclab.teaching import labs
from PyQt5 import QtCore, QtTest

import catalog
import support
import window

ROUNDING = 1.06  # of a BER with two digits
ERRORS = 150  # to wait for


def tolerance(summary):
    """In the logarithm: four deviations, from a 95% interval that allows for bursts."""
    return math.log(ROUNDING) + math.log(summary["ci_high"] / summary["ci_low"])


class Descriptions(support.TestCase):
    def test_each_step_has_a_number_and_each_reading_is_as_written(self):
        for lab in labs.LABS.values():
            for step in lab.steps:
                with self.subTest(lab.name, step=step.do):
                    self.assertTrue(step.numbers)
                    readings = lab.view(lab.values(**step.changes)).readings
                    for name, value in step.numbers.items():
                        self.assertIn(f"{{{name}}}", step.expect)
                        if name != "ber":  # half the last digit, and a little for the SIMD path
                            self.assertWithin(readings[name], value, 0.6 if value % 1 == 0 else 0.1)

    def test_each_ber_is_the_predicted_one(self):
        for lab in labs.LABS.values():
            for step in (it for it in lab.steps if "ber" in it.numbers):
                with self.subTest(lab.name, step=step.do):
                    values = lab.values(**step.changes)
                    settings = {**lab.settings(values), "precision": 0.15, "seed": 21}
                    (point,) = labs.curve(lab.study, settings, [values["ebn0"]], 5 * 10**6)
                    self.assertNotEqual(lab.trust(values), "none")
                    self.assertLess(
                        abs(math.log(point["ber"] / step.numbers["ber"])), tolerance(point)
                    )

    def test_the_flowgraphs_have_the_described_controls(self):
        files = {path.stem: path for path in support.ROOT.glob("examples/labs/*.grc")}
        self.assertEqual(files.keys(), labs.LABS.keys())
        for name, lab in labs.LABS.items():
            blocks = yaml.safe_load(files[name].read_text())["blocks"]
            found = {it["name"]: it["parameters"] for it in blocks if "variable_qtgui" in it["id"]}
            self.assertEqual({key: float(it["value"]) for key, it in found.items()}, lab.values())
            for slider in lab.sliders:
                for key in ("label", "start", "stop", "step"):
                    self.assertEqual(found[slider.name][key], str(getattr(slider, key)))
                used = {lab.values(**step.changes)[slider.name] for step in lab.steps}
                self.assertLessEqual(used | {slider.default}, set(slider.grid))

    def test_the_analyzer_names_the_hidden_faults_and_no_others(self):
        lab, causes = labs.find("mystery"), {"phase_noise", "compression", "rx_iq", "spur"}
        for seed in range(1, 11):
            readings = lab.view(lab.values(seed=seed, reveal=True)).readings
            named = {name for name in causes if readings.get(name, -100) > readings["noise"]}
            self.assertEqual(named, set(lab.hidden(seed)), seed)
        self.assertEqual(len({lab.hidden(seed) for seed in range(1, 11)}), 10)

    def test_the_sincs_leak_what_the_receiver_measures(self):
        lab = labs.find("offset")
        view = lab.view(lab.values(offset=0.1, ebn0=40))
        leak = next(it for it in view.plots[0].series if it.label == "its leak")
        share = np.sum(np.square(leak.y)) / np.sinc(0.1) ** 2 / 10 ** (view.readings["evm"] / 10)
        self.assertWithin(
            share, 0.83 / 0.93, 0.05
        )  # six neighbours of all; less at the band's ends

    def test_the_command_lists_each_lab_and_prints_its_worksheet(self):
        names = [line.split()[0] for line in self.command("lab")[1].splitlines()]
        self.assertEqual(names, list(labs.LABS))
        self.assertIn("A BER of 1.8e-3", self.command("lab", "offset", "--worksheet")[1])
        self.assertRefused("doppler", "lab", "dopler")


class Windows(window.WindowTest):
    def compile(self, name):
        catalog.generated(name, self.folder)
        sys.path.append(str(self.folder))  # for embedded blocks
        return next(self.folder.glob("*_lab.py"))

    def fit(self, window):
        lecture.fit_lecture(window)

    def work_through(self, name, model=1.0):
        """Clicks each step that names a BER, and counts. `model` is a further factor to allow."""
        lab, shown = labs.find(name), self.open(f"labs/{name}")
        for index, step in enumerate(lab.steps):
            if "ber" in step.numbers:
                with self.subTest(step.do):
                    shown.sheet.choose(index)
                    self.assertEqual(shown.controls, lab.values(**step.changes))
                    report = self.counted(shown.probe, max(3e5, ERRORS / step.numbers["ber"]))
                    error = abs(math.log(report["ber"] / step.numbers["ber"]))
                    self.assertLess(error, tolerance(report) + math.log(model), report)
        self.wait_until(lambda: shown.plots.shown() or shown.plots.caption())
        self.assertNotIn("No plot", shown.plots.caption())
        return shown

    def test_offset(self):
        lab = self.work_through("offset")
        self.assertEqual(lab._offset_win.d_widget.counter.value(), 0.12)
        self.wait_until(lambda: lab.ber.lines()[1] == "predicted 1.2e-2")
        self.slide(lab, "ebn0", 6)
        self.wait_until(lambda: 6 in lab.curve.shown().get("measured", labs.Series("", [], [])).x)
        self.wait_until(lambda: 40 in lab.curve.shown()["predicted"].x)
        ideal, predicted, measured = (
            dict(zip(series.x, series.y))
            for series in map(lab.curve.shown().get, ("ideal", "predicted", "measured"))
        )
        self.assertWithin(ideal[10], 1.754e-3, 1e-6)
        self.assertWithin(measured[6] / predicted[6], 1, 0.1)

        lab.sheet.choose(1)  # without tracking, no prediction holds
        self.wait_until(lambda: lab.ber.lines()[:2] == ("no lock", "no prediction"))
        self.wait_until(lambda: "predicted" not in lab.curve.shown())
        self.assertNotIn(6, lab.curve.shown()["measured"].x)

    def test_prefix(self):
        self.work_through("prefix")

    def test_timing(self):
        self.work_through("timing", 1.1)

    def test_pilots(self):
        self.work_through("pilots")

    def test_phase_noise(self):
        self.work_through("phase-noise")

    def test_iq(self):
        self.work_through("iq")

    def test_amplifier(self):
        lab = self.work_through("amplifier")
        lab.set_predistort(1)
        self.assertLess(self.counted(lab.probe, 5e5)["ber"], 6e-3 / 5)

    def test_mismatch(self):
        self.work_through("mismatch")

    def test_doppler(self):
        self.work_through("doppler")

    def test_channelizer(self):
        lab = self.work_through("channelizer", 1.25)  # synchronization costs 0.1 dB
        self.wait_until(lambda: "(approx.)" in lab.ber.lines()[1])
        self.wait_until(lambda: "approximate" in lab.curve.shown())
        for name, value in dict(ltap=3, bits=3, ebn0=0).items():
            self.slide(lab, name, value)
        self.wait_until(lambda: lab.ber.lines()[0] == "no lock")

    def test_mystery(self):
        lab = self.work_through("mystery")
        self.assertEqual(lab.plots.shown().title, "Spectrum")
        lab.sheet.choose(1)
        self.wait_until(lambda: lab.plots.shown().title == "Answer")
        self.slide(lab, "seed", 5)
        self.slide(lab, "ebn0", 14)
        report = self.counted(lab.probe, 3e5)
        self.assertLess(abs(math.log(report["ber"] / lab.predictor.ber())), tolerance(report) + 0.1)

        # The parts also take a user's own steps and plots, and a real click.
        sheet = lecture.worksheet(lab, [("Take seed 7.", "", {"seed": 7})])
        sheet.show()
        QtTest.QTest.mouseClick(sheet.viewport(), QtCore.Qt.LeftButton, pos=QtCore.QPoint(50, 14))
        self.assertEqual(lab._seed_win.d_widget.counter.value(), 7)
        self.assertRaisesRegex(
            ValueError, "sets sead", lecture.worksheet, lab, [("", "", {"sead": 7})]
        )
        plots = lecture.lab_plots(lambda values: [labs.Plot(values["title"], "", "", [], (0, 1))])
        self.wait_until(lambda: plots.caption() == "No plot: 'title'")
        plots.set_values({"title": "Mine"})
        self.wait_until(lambda: plots.shown() and plots.shown().title == "Mine")


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
