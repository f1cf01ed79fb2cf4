"""The blocks for a real radio's faults, against closed forms."""

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.recordings import impairing
from scipy import fft, signal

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


def qpsk_symbols(n_symbols, carriers, size):
    bins = np.zeros((n_symbols, size), complex)
    bins[:, carriers] = 1j ** np.random.default_rng(2).integers(0, 4, (n_symbols, len(carriers)))
    return bins


class PhaseNoise(support.TestCase):
    def test_follows_its_mask_within_1_db_over_five_decades(self):
        rate, n = 4e6, 1 << 24
        mask = [(15, -45), (300, -78), (1e4, -80), (1e5, -112), (3e5, -112), (1.5e6, -135)]
        chain = impairing.impairer_for({"phase_noise": mask}, rate, 1)
        phase = np.angle(chain.process(np.ones(n, np.complex64)))
        density = np.abs(fft.rfft(phase * signal.windows.tukey(n, 0.2).astype("f4"))) ** 2
        density /= 0.875 * n * rate  # the window's mean square
        hertz = np.arange(len(density)) * rate / n
        offsets, levels = np.transpose(mask)
        low = 15
        while low < 1.5e6:
            high = max(1.25 * low, low + 100)  # 400 bins or more, so 1 dB is four deviations
            band = slice(*np.searchsorted(hertz, [low, high]))
            wanted = 10 ** (np.interp(np.log(hertz[band]), np.log(offsets), levels) / 10)
            self.assertWithin(10 * np.log10(np.mean(density[band] / wanted)), 0, 1)
            low = high

    def test_the_block_gives_what_a_recording_gets(self):
        mask, x = [(1e3, -70), (1e5, -100)], support.white_noise(9000)
        np.testing.assert_array_equal(
            support.run(mclab.phase_noise(mask, 1e6, 5), x),
            impairing.impairer_for({"phase_noise": mask, "seed": 5}, 1e6, 1).process(x),
        )


class SamplingClock(support.TestCase):
    SIZE, PREFIX, CARRIERS = 256, 96, np.r_[-100:0, 1:101]

    def through(self, block, prefix, early):
        """What was sent on the carriers, and what a window that starts so early gets."""
        bins = qpsk_symbols(200, self.CARRIERS, self.SIZE)
        body = np.fft.ifft(bins)
        length = self.SIZE + prefix
        y = support.run(block, np.hstack([body[:, self.SIZE - prefix :], body]).ravel())
        windows = y[: 190 * length].reshape(190, length)[:, prefix - early : length - early]
        return bins[:190, self.CARRIERS], np.fft.fft(windows)[:, self.CARRIERS]

    def test_a_clock_error_gives_the_interference_of_its_closed_form(self):
        for ppm in (300, -150):
            sent, received = self.through(mclab.sampling_clock(ppm), self.PREFIX, 48)
            drift, k, n = 1 / (1 + ppm / 1e6) - 1, self.CARRIERS, self.SIZE
            starts = np.arange(190)[:, None] * (n + self.PREFIX) + self.PREFIX - 48
            late = (starts + (n - 1) / 2) * drift - 48
            offsets = k * (1 + drift) - k[:, None]
            leaks = (np.sinc(offsets) / np.sinc(offsets / n)) ** 2
            wanted = sent * np.sinc(k * drift) * np.exp(2j * np.pi * k * late / n)
            interference = 10 * np.log10((leaks.sum() - leaks.trace()) / len(k))
            self.assertWithin(support.decibels(received - wanted, wanted), interference, 0.15)

    def test_a_late_window_gives_the_interference_of_its_closed_form(self):
        self.CARRIERS = np.arange(-128, 128)
        for late in (2, 9):
            sent, received = self.through(mclab.sampling_clock(0, late), 16, 0)
            wanted = sent * np.exp(2j * np.pi * self.CARRIERS * late / self.SIZE)
            error = 4 * 4.34 / np.sqrt(190 * late)  # so many samples make up the interference
            self.assertWithin(
                support.decibels(received - wanted, wanted), 10 * np.log10(2 * late / 256), error
            )

    def test_tags_move_with_their_samples(self):
        x = np.zeros(50000, complex)
        x[[1000, 40000]] = 1
        for block in (mclab.sampling_clock(5000, -7), mclab.front_end(1, 1, clock_ppm=-5000)):
            ((sink, _),) = support.run_graph(block, x, tagged=[1000, 40000])
            peaks = np.flatnonzero(np.abs(sink.data()) > 0.9)
            self.assertEqual([tag.offset for tag in sink.tags()], peaks.tolist())

    def test_a_recording_gets_longer_and_its_tone_lower(self):
        np.save(self.folder / "in.npy", np.exp(0.4j * np.pi * np.arange(300000)))
        flags = ("--clock-ppm", 2500, "--timing", -3.25, "-o", self.folder / "out.npy")
        self.command_json("impair", self.folder / "in.npy", *flags)
        y = np.load(self.folder / "out.npy")
        self.assertEqual(len(y), 300750)
        wanted = np.exp(0.4j * np.pi * (np.arange(len(y)) / 1.0025 - 3.25))
        self.assertLess(np.abs(y - wanted)[30:-30].max(), 1e-3)

    def test_a_link_takes_any_fraction_and_size(self):
        for fft_size, timing, ppm in ((63, -2.4, 0), (100, -0.3, 0.01), (2048, -7.5, -0.01)):
            (point,) = mclab.ber(
                fft=fft_size, cp=8, qam=64, timing=timing, clock_ppm=ppm, ebn0=12, frame_symbols=3
            ).points
            self.assertAgrees(point, mclab.core.ideal_ber(64, 12, np.inf))


class FrontEnd(support.TestCase):
    def test_gives_what_the_table_of_impairments_gives(self):
        random, x = np.random.default_rng(4), 3 * support.white_noise(6000)
        spans = {"tx_iq_gain_db": 3, "tx_iq_phase_deg": 9, "iq_gain_db": 3, "iq_phase_deg": 9}
        for seed in range(5):
            both = {name: random.uniform(-span, span) for name, span in spans.items()}
            both.update(
                {f"{name}_dbc": random.uniform(-40, 0) for name in ("leakage", "tone", "dc")}
            )
            both.update(clock_ppm=random.uniform(-900, 900), seed=seed)
            mask, tone, cfo = [(1e3, -70), (1e5, -100)], *random.uniform(-5e5, 5e5, 2)
            block = mclab.front_end(
                1e6, 9, ibo_db=5, tone_hz=tone, cfo_hz=cfo, mask=mask, snr_db=20, **both
            )
            both.update(ibo=5, amplifier="rapp", tone_at=tone, cfo=cfo, phase_noise=mask, snr=20)
            wanted = impairing.impairer_for(both, 1e6, 9).process(x)
            np.testing.assert_allclose(support.run(block, x), wanted, atol=1e-4)

    def test_by_default_changes_nothing(self):
        x = support.white_noise(1000)
        np.testing.assert_array_equal(support.run(mclab.front_end(1e6), x), x[:-24])

    def test_marks_the_sample_where_a_change_shows(self):
        block = mclab.front_end(1e6, 1)
        block.change({"dc_dbc": 0}, sample=3000)
        ((sink, _),) = support.run_graph(block, np.zeros(5000, complex))
        self.assertEqual([tag.offset for tag in sink.tags()], [3000])
        self.assertEqual(np.flatnonzero(sink.data())[0], 3000)


class Levels(support.TestCase):
    def test_a_spur_is_set_against_the_measured_power(self):
        x = 30 * support.white_noise(60000)
        added = (support.run(mclab.spur(-20, 1e4, 1e6), x) - x)[-10000:]
        self.assertWithin(support.decibels(added, x), -20, 0.3)
        self.assertEqual(np.argmax(np.abs(np.fft.fft(added))), 100)

    def test_an_amplifier_with_memory_and_one_linear_term_is_a_delayed_clipper(self):
        x = 2 * support.white_noise(3000)
        y = support.run(mclab.memory_amplifier(3, [1], [2], [1j], 4), x)
        clipped = support.run(mclab.amplifier("clipper", 3, False, 4), x)
        np.testing.assert_allclose(y[2:], 1j * clipped[:-2], atol=1e-5)


if __name__ == "__main__":
    support.main()
