import numpy as np

import support
import window


class Examples(window.WindowTest):
    def test_the_mismatch_slider_acts_on_both_ends(self):
        link = self.open("adc_mismatch")
        self.slide(link, "ebn0", 30)
        self.assertWithin(self.counted(link.plain_probe, 1e6)["ber"], 1.1e-2, 0.1e-2)
        self.slide(link, "level", 5)
        self.assertWithin(
            self.counted(link.plain_probe, 2e6)["ber"], 8e-4, 0.5e-4 + 4 * np.sqrt(8e-4 / 2e6)
        )
        self.assertEqual(self.counted(link.equalized_probe, 2e6)["errors"], 0)
        self.wait_until(lambda: "Equalized: below" in link.equalized_ber.qwidget().text())

    def test_the_rejection_slider_changes_the_channelizers_filter(self):
        spectra = self.open("channelizer")
        self.slide(spectra, "attenuation", 100)
        self.wait_until(lambda: spectra.split.nitems_written(3) > 10000)
        self.assertEqual(spectra.split.delay(), 11 * 2)

    def test_both_estimates_calibrate_the_converter(self):
        bench = self.open("adc_calibration")
        wanted = np.array(bench.faults.to_dict()["i"]["gain"])
        for corrector in (bench.tone_corrector, bench.blind_corrector):
            self.wait_until(lambda: corrector.adc().lanes == 4)
            np.testing.assert_allclose(
                corrector.adc().to_dict()["i"]["gain"],
                (1 + wanted) / (1 + wanted.mean()) - 1,
                atol=2e-3,
            )

    def test_doppler_brings_errors_to_the_coded_efdom_link(self):
        link = self.open("efdom")
        self.slide(link, "ebn0", 30)
        self.slide(link, "doppler", 0.02)
        self.assertEqual(self.counted(link.probe, 3e5)["errors"], 0)
        self.slide(link, "doppler", 0.5)
        self.wait_until(lambda: link.probe.report()["errors"])

    def test_the_front_end_follows_its_sliders(self):
        bench = self.open("front_end")
        self.slide(bench, "floor", -70)
        self.slide(bench, "iq_phase", 4)
        self.wait_until(lambda: bench.radio.nitems_written(0) > 10000)
        self.assertEqual(bench.radio.live_parameters()["iq_phase_deg"], 4)

    def test_the_detection_filter_follows_its_slider(self):
        chain = self.open("detection")
        self.slide(chain, "length", 9)
        self.wait_until(lambda: chain.detection_filter.nitems_written(0) > 10000)
        self.assertEqual(len(chain.detection_filter.taps()), 9)


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
