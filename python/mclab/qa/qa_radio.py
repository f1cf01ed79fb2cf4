"""The blocks for a real radio's faults, against closed forms."""

import numpy as np
from gnuradio import mclab

import support


class IqImbalance(support.TestCase):
    def test_the_image_ratio_has_its_closed_form(self):
        tone = np.exp(2j * np.pi * np.arange(64) / 8)
        for gain_db, phase_deg in np.random.default_rng(1).uniform(-1, 1, (20, 2)) * [20, 45]:
            bins = np.abs(np.fft.fft(support.run(mclab.iq_imbalance(gain_db, phase_deg), tone)))
            ratio, cosine = 10 ** (gain_db / 20), np.cos(np.radians(phase_deg))
            image = (1 - 2 * ratio * cosine + ratio**2) / (1 + 2 * ratio * cosine + ratio**2)
            self.assertWithin((bins[-8] / bins[8]) ** 2 / image, 1, 1e-4)

    def test_a_positive_phase_widens_the_angle_from_i_to_q(self):
        i, q = support.run(mclab.iq_imbalance(6, 10), [1 + 0j, 1j])
        self.assertWithin(i / q, 10**0.3 * np.exp(-1j * np.radians(100)), 1e-6)


if __name__ == "__main__":
    support.main()
