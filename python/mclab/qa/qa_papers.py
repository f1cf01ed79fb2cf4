"""The papers' experiments that no other test covers, against the numbers in their text."""

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.sweep.study import SHIPPED
from gnuradio.mclab.teaching.figures import poggioni, salhany

import support

FIGURES = SHIPPED / "figures"


class Ponnuru(support.TestCase):
    def test_the_prototypes_floor_goes_once_its_mismatch_is_estimated(self):
        def ber(name, **settings):
            return [
                p["ber"] for p in mclab.ber(FIGURES / f"ponnuru-9.{name}.toml", **settings).points
            ]

        at_32, at_60 = ber("uncorrected", ebn0=[32, 60], method="exact", adc_bits=0)
        self.assertWithin(at_60 / at_32, 1, 0.05)
        (counted,) = mclab.ber(FIGURES / "ponnuru-9.uncorrected.toml", ebn0=32).points
        self.assertAgrees(counted, at_32)
        (corrected,) = ber("corrected", ebn0=16, min_errors=3000)
        better, worse = mclab.ber(
            qam=16, fft=128, cp=16, channel="ponnuru", ebn0=[16, 15.5], method="exact"
        ).points
        self.assertTrue(better["ber"] < corrected < worse["ber"])

    def test_the_gaussian_curve_of_fig_4_has_the_papers_floors(self):
        points = mclab.ber(
            FIGURES / "ponnuru-4.toml", adc_level=[5, 10], ebn0=60, method="gaussian"
        ).points
        floors = [round(np.log10(point["ber"])) for point in points]  # the text gives only decades
        self.assertEqual(floors, [-3, -2])


class Poggioni(support.TestCase):
    def test_the_simulated_columns_of_table_1(self):
        """The paper's own columns differ from each other by up to 0.06."""
        for doppler, printed in ((0.07, (0.2502, 0.2482)), (0.28, (0.7154, 0.6965))):
            for channel, rho in zip(("POGGIONI_RA", "COST207_BU12"), printed):
                self.assertWithin(poggioni.simulated_rho(channel, doppler, 3000), rho, 0.06)

    def test_slopes_give_the_exact_models_floor_in_fig_3(self):
        (point,) = mclab.ber(
            FIGURES / "poggioni-3.whole.toml", ebn0=20, method="efdom-slope", min_frame_errors=150
        ).points
        self.assertEqual(point["method"], "efdom-slope")
        self.assertLess(abs(np.log(point["ber"] / 3.5e-5)), np.log(1.5))


class Salhany(support.TestCase):
    def test_the_longer_halfband_has_the_taps_of_table_3_1(self):
        taps = {row["tap"]: row["value"] for row in salhany.halfband(13, False)[1] if "tap" in row}
        np.testing.assert_allclose(
            [taps[0], taps[1], taps[5], taps[11]],
            [0.73998, 0.45767, 0.04439, -4.1048e-4],
            rtol=1e-4,
        )

    def test_the_measured_spectrum_is_a_raised_cosine(self):
        rows = salhany.transmit_spectrum(False)[1]
        levels = {row["frequency"]: row["level_db"] for row in rows}
        self.assertWithin(levels[0.125], 0, 0.5)  # four deviations of 2000 averages
        self.assertWithin(levels[0.5], -3.01, 0.5)
        self.assertLess(levels[1.0], -50)


if __name__ == "__main__":
    support.main()
