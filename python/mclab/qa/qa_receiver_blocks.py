"""The meters, and the blocks that estimate and undo."""

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab
from scipy import signal

import support


def unbalanced(x, gain_db, phase_deg):
    g, half = 10 ** (gain_db / 40), np.exp(0.5j * np.radians(phase_deg))
    return g / half * x.real + 1j * half * x.imag / g


def image_db(y, x):
    direct, mirror = np.linalg.lstsq(np.c_[x, x.conj()], y.astype(complex), rcond=None)[0]
    return 20 * np.log10(abs(mirror / direct))


def qpsk(shape):
    return np.exp(0.5j * np.pi * (np.random.default_rng(1).integers(0, 4, shape) + 0.5))


def narrow_ofdm(n):
    """Unit power in a fifth of the band. One long symbol has no edges to widen its spectrum."""
    return np.fft.ifft(qpsk(n) * (abs(np.fft.fftfreq(n)) < 0.1)) * np.sqrt(5 * n)


class Meters(support.TestCase):
    def test_evm_is_the_noise_on_each_carrier(self):
        sent, levels_db = qpsk((2000, 4)), np.array([-30, -20, -25, -15])
        points = sent + 10 ** (levels_db / 20) * support.white_noise(8000).reshape(-1, 4)
        meter = mclab.evm_meter(4, 4, False, 8000)
        total, _ = support.run(meter, points.ravel())
        for reading in (mclab.evm(points, 4), mclab.evm(points, reference=sent), meter.report()):
            np.testing.assert_allclose(reading["by_carrier_db"], levels_db, atol=4 * 4.35 / 44)
            self.assertWithin(reading["evm_db"], support.decibels(points - sent, sent), 1e-4)
            self.assertWithin(reading["evm_percent"], 100 * 10 ** (total[0] / 20), 1e-3)
            self.assertTrue(reading["trusted"])
        self.assertFalse(mclab.evm(points, 64)["trusted"])

    def test_the_peaks_of_ofdm_follow_the_closed_form(self):
        size, n, levels_db = 1024, 2000, np.array([8, 9, 10])
        symbols = np.fft.ifft(qpsk((n, size)))
        expected = 1 - (1 - np.exp(-(10 ** (levels_db / 10)))) ** size
        found = mclab.papr(symbols, levels_db=levels_db)["ccdf"]
        np.testing.assert_array_less(
            abs(found - expected), 4 * np.sqrt(expected * (1 - expected) / n)
        )
        highest, _ = support.run(mclab.papr_meter(size, 10 * size), symbols[:20].ravel())
        peaks = (size * abs(symbols[:20]) ** 2).reshape(2, -1).max(axis=1)
        np.testing.assert_allclose(highest, 10 * np.log10(peaks), atol=1e-4)

    def test_adjacent_channel_power_is_that_of_a_cubic_amplifier(self):
        # For a Gaussian x of unit power, x |x|^2 is 2x plus a distortion of power 2, whose spectrum
        # is the band convolved with itself twice. A sixth of that lies in each adjacent band.
        x, a = narrow_ofdm(1 << 17), -0.05
        y = x + a * x * abs(x) ** 2
        expected = 10 * np.log10(2 * a**2 / 6 / ((1 + 2 * a) ** 2 + 2 * a**2 * 4 / 6))
        spectrum = abs(np.fft.fft(y)) ** 2
        meter = mclab.acp_meter(2e6, 2.1e6, 10e6, 1024, len(y))
        support.run(meter, y)
        f = np.fft.fftfreq(len(y))
        whole = spectrum[abs(f - 0.2) < 0.1].sum() / spectrum[abs(f) < 0.1].sum()
        self.assertWithin(10 * np.log10(whole), expected, 0.3)
        for reading in (mclab.acp(y, 0.2, 0.21), meter.report()):
            for key, centre in (("lower_db", -0.21), ("upper_db", 0.21)):
                ratio = spectrum[abs(f - centre) < 0.1].sum() / spectrum[abs(f) < 0.1].sum()
                self.assertWithin(reading[key], 10 * np.log10(ratio), 0.2)

    def test_nothing_to_measure_is_refused(self):
        for words, call in (
            ("either qam or reference", lambda: mclab.evm([1])),
            ("as many points", lambda: mclab.evm([1], reference=[1, 1])),
            ("nothing to measure", lambda: mclab.evm([], 4)),
            ("nothing to measure", lambda: mclab.papr(np.zeros(9))),
            ("nothing to measure", lambda: mclab.acp(np.ones(99), 0.2, 0.25)),
            ("oversample", lambda: mclab.acp(np.ones(9999), 18e6, 20e6, 20e6)),
        ):
            self.assertRaisesRegex(ValueError, words, call)


class Mmse(support.TestCase):
    def errors(self, symbols, snr_db, frames):
        """The estimates' squared errors by frame, and their closed form, for uniform delays."""
        f, noise = np.fft.fftfreq(64, 1 / 64), 10 ** (-snr_db / 10)
        lags = np.subtract.outer(f, f) / 64
        covariance = np.sinc(10 * lags) * np.exp(-2j * np.pi * 4 * lags)  # from -1 to 9 samples
        values, vectors = np.linalg.eigh(covariance)
        root = vectors * np.sqrt(values.clip(0))
        gains = support.white_noise(frames * 64, 2).reshape(frames, 1, 64) @ root.T

        frame = (64, 8, 0, symbols, "comb", 4)
        inserter = mclab.pilot_inserter(*frame)
        sent = support.run(inserter, np.zeros(inserter.data_points(), complex)).reshape(-1, 64)
        bins = gains * sent
        bins += np.sqrt(noise) * support.white_noise(bins.size).reshape(bins.shape)
        chain = [mclab.ofdm_modulator(64, 8), mclab.ofdm_receiver(*frame, tracking=False)]
        _, found = support.run(chain, bins.ravel())

        data, pilots = sent[0] == 0, sent[0] != 0
        errors = abs(found.reshape(frames, symbols, -1) - gains[..., data]) ** 2
        across = covariance[np.ix_(data, pilots)]
        seen = covariance[np.ix_(pilots, pilots)] + noise / symbols * np.eye(pilots.sum())
        explained = np.trace(across @ np.linalg.solve(seen, across.conj().T)).real
        return errors.mean(axis=(1, 2)), 1 - explained / data.sum()

    def test_one_symbol_has_the_error_of_the_closed_form(self):
        errors, expected = self.errors(1, 30, 2000)
        self.assertWithin(errors.mean(), expected, 4 * errors.std() / np.sqrt(len(errors)))

    def test_measuring_the_noise_and_the_motion_costs_under_one_db(self):
        for snr_db in (0, 13, 26):
            errors, expected = self.errors(16, snr_db, 150)
            self.assertWithin(10 * np.log10(errors.mean() / expected), 0.3, 0.7)


class Receiver(support.TestCase):
    def test_its_cancellers_and_its_report(self):
        frame = (64, 16, 52, 16, "scattered")
        sent = qpsk(4 * mclab.pilot_inserter(*frame).data_points())
        chain = [mclab.pilot_inserter(*frame), mclab.ofdm_modulator(64, 16, 52)]
        x = support.run([*chain, mclab.amplifier("rapp", 4, input_power=52 / 64)], sent)
        x = signal.lfilter([1, 0.3j, 0.2], 1, x) * np.exp(
            2j * np.pi * 0.07 / 64 * np.arange(len(x))
        )
        wanted = ("cancel_ici", "cancel_iq", "cancel_clipping")
        for left_out in (*wanted, None):
            receiver = mclab.ofdm_receiver(*frame, qam=4, model="rapp", backoff_db=4)
            receiver.change({name: name != left_out for name in wanted})
            points, _ = support.run(receiver, unbalanced(x, 1, 4))
            self.assertEqual(
                support.decibels(points - sent, sent) < -35, left_out is None, left_out
            )
        self.assertWithin(receiver.report()["offset"], 0.07, 1e-4)


class IqImbalance(support.TestCase):
    def test_the_blind_block_takes_an_image_from_25_to_under_55_db(self):
        # The last 4096 samples have the estimate from the 2^20 before them.
        x = np.fft.ifft(qpsk((1 << 15, 64))).ravel()
        y, corrector = unbalanced(x, 0.7, 4.5), mclab.iq_corrector()
        self.assertWithin(image_db(y[:4096], x[:4096]), -25, 0.1)
        self.assertLess(image_db(support.run(corrector, y)[-4096:], x[-4096:]), -55)
        self.assertWithin(corrector.report()["image_db"], -25, 0.3)

    def test_training_works_under_an_offset_and_a_channel(self):
        training = support.white_noise(320, 5)
        x = support.white_noise(3000).reshape(3, -1)
        x[:, :320] = training
        x = signal.lfilter([1, 0.5j, -0.2], 1, x.ravel()) * np.exp(0.2j * np.arange(3000))
        x += 0.01 * support.white_noise(3000, 2)
        y, corrector = unbalanced(x, -0.7, 4.5), mclab.iq_corrector(True, 0, 0, 1000, training, 4)
        self.assertLess(image_db(support.run(corrector, y)[320:], x[320:]), -55)
        self.assertEqual(corrector.report(), mclab.estimate_iq(y[2000:], training, 4))
        self.assertWithin(corrector.report()["offset"], 0.2 / (2 * np.pi), 1e-5)

    def test_blind_correction_lowers_the_evm_of_the_real_captures(self):
        for rate in (6, 24, 36, 48):
            x = mclab.open_recording(self.recording(f"wifi/usrp_{rate}mbps.ci16"), "ci16_le").read()
            found, evm_db = mclab.estimate_iq(x), []
            for samples in (x, mclab.correct_iq(x, found["gain_db"], found["phase_deg"])):
                np.save(path := self.folder / "capture.npy", samples)
                rx = self.command_json("rx", path, "--frame", "wifi", "--sample-rate", 20e6)
                evm_db.append(np.mean([frame["evm_db"] for frame in rx["frames"]]))
            self.assertLess(evm_db[1], evm_db[0] - 0.5, rate)


class Predistorter(support.TestCase):
    def taught(self, amplify, memory, x, rounds=3):
        """A predistorter, after the trainer has sent so many sets of tables."""
        predistorter = mclab.predistorter()
        for _ in range(rounds):
            u = support.run(predistorter, x)
            trainer, tables = mclab.predistorter_trainer(memory, len(x)), blocks.message_debug()
            graph = gr.top_block()
            for port, data in enumerate((u, 0.01j * amplify(u))):
                graph.connect(support.source_of(data), (trainer, port))
            graph.msg_connect(trainer, "tables", tables, "store")
            graph.run()
            predistorter = mclab.predistorter(**pmt.to_python(tables.get_message(0)))
        return predistorter

    def test_it_gains_15_db_of_adjacent_channel_power_at_the_same_output_power(self):
        lesson, x = narrow_ofdm(1 << 15), narrow_ofdm(50000)
        for name, memory, amplify in (
            ("rapp", 1, lambda u: support.run(mclab.amplifier("rapp", 11), u)),
            ("saleh", 1, lambda u: support.run(mclab.amplifier("saleh", 16), u)),
            ("memory", 4, lambda u: support.run(mclab.memory_amplifier(backoff_db=12), u)),
        ):
            with self.subTest(name):
                predistorter = self.taught(amplify, memory, lesson)
                before, after = (
                    mclab.acp(amplify(u), 0.2, 0.22) for u in (x, support.run(predistorter, x))
                )
                self.assertLess(after["acp_db"], before["acp_db"] - 15)
                self.assertWithin(10 * np.log10(after["power"] / before["power"]), 0, 0.1)


if __name__ == "__main__":
    support.main()
