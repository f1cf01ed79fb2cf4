"""Each lab in a real window, with its sliders moved as its worksheet says."""

import math

import support
import window


class Labs(window.WindowTest):
    def assertAsPredicted(self, probe, predictor, factor, bits=1e6):
        """`factor` allows for the model; four deviations of the count come on top."""
        report = self.counted(probe, bits)
        self.assertLess(
            abs(math.log(report["ber"] / predictor.ber())),
            math.log(factor) + 4 / math.sqrt(report["errors"]),
        )

    def test_offset(self):
        lab = self.open("labs/offset")
        self.slide(lab, "offset", 0.12)
        self.assertAsPredicted(lab.probe, lab.predictor, 1)
        self.slide(lab, "offset", 0)
        self.slide(lab, "ebn0", 10)
        self.assertAsPredicted(lab.probe, lab.predictor, 1)

    def test_amplifier(self):
        lab = self.open("labs/amplifier")
        self.slide(lab, "backoff", 1)
        self.assertAsPredicted(lab.probe, lab.predictor, 1.1)

    def test_prefix(self):
        lab = self.open("labs/prefix")
        self.slide(lab, "ebn0", 13)
        self.slide(lab, "guard", 8)
        self.assertAsPredicted(lab.probe, lab.predictor, 1)
        covered = lab.predictor.ber()
        self.slide(lab, "guard", 0)
        self.assertGreater(lab.predictor.ber(), 3 * covered)
        self.assertAsPredicted(lab.probe, lab.predictor, 1, 3e5)

    def test_mismatch(self):
        lab = self.open("labs/mismatch")
        self.assertAsPredicted(lab.probe, lab.predictor, 1)
        uncalibrated = lab.predictor.ber()
        lab.set_calibrated(1)
        self.assertLess(self.counted(lab.probe, 1e6)["ber"], uncalibrated / 8)

    def test_doppler(self):
        lab = self.open("labs/doppler")
        self.slide(lab, "doppler", 0.2)
        self.assertAsPredicted(lab.plain_probe, lab.plain_predictor, 1.15)  # errors come in fades
        self.assertLess(self.counted(lab.coded_probe, 5e5)["ber"], lab.plain_predictor.ber() / 100)

    def test_channelizer(self):
        lab = self.open("labs/channelizer")
        self.slide(lab, "ebn0", 6)
        self.slide(lab, "ltap", 5)
        self.slide(lab, "neighbors", 18)
        self.slide(lab, "bits", 6)
        self.assertAsPredicted(lab.probe, lab.predictor, 1.25, 3e5)  # synchronization costs 0.1 dB

        for name, value in dict(ltap=3, bits=3, neighbors=30, ebn0=0).items():
            self.slide(lab, name, value)
        self.wait_until(lambda: "no lock (" in lab.ber.qwidget().text())
        self.assertNotRegex(lab.ber.qwidget().text(), r"e-0")

    def test_the_command_lists_each_lab_and_prints_its_worksheet(self):
        names = [line.split()[0] for line in self.command("lab")[1].splitlines()]
        self.assertEqual([hasattr(self, f"test_{name}") for name in names], [True] * 6)
        self.assertIn("## Why", self.command("lab", "offset", "--worksheet")[1])
        self.assertRefused("doppler", "lab", "dopler")


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
