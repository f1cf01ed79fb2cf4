"""What must hold for every block while it runs. It also runs under the sanitizers."""

import contextlib
import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pmt
from gnuradio import fft, mclab

import catalog
import support


class Endless:
    """A block between sources that never end."""

    def __init__(self, entry):
        self.block = entry.make()
        self.graph = support.endless_graph(self.block, entry.inputs(5003))

    def advance(self):
        count = (
            self.block.nitems_read
            if self.block.input_signature().min_streams()
            else self.block.nitems_written
        )
        start = count(0)
        support.wait_until(lambda: count(0) > start)

    @contextlib.contextmanager
    def running(self):
        with support.running(self.graph):
            yield
            self.advance()


def measures_power(block):
    values = block.live_parameters() if hasattr(block, "live_parameters") else {}
    return any(values.get(name) == 0 for name in ("input_power", "signal_power", "symbol_energy"))


class Running(support.TestCase):
    def test_setters_and_bad_messages_during_work(self):
        for key, group in itertools.groupby(catalog.stream_blocks(), lambda entry: entry.block.key):
            entries = list(group)
            changes = entries + [
                catalog.Entry(key, settings) for settings in catalog.CHANGES.get(key, [])
            ]
            for entry in entries:
                chain = Endless(entry)
                with self.subTest(entry.name), chain.running():
                    for change in changes * 3:
                        with contextlib.suppress(ValueError):  # some do not suit this variant
                            change.call_setters(chain.block)
                    for port, message in itertools.product(
                        entry.message_inputs(), catalog.BAD_MESSAGES
                    ):
                        chain.block.to_basic_block()._post(pmt.intern(port), message)
                    chain.advance()

    def test_lock_unlock_stop_and_restart(self):
        for entry in catalog.stream_blocks(variants=False):
            chain = Endless(entry)
            for _ in range(2):
                with self.subTest(entry.name), chain.running():
                    chain.graph.lock()
                    chain.graph.unlock()

    def test_blocks_recover_from_nan_infinity_and_denormals(self):
        for entry in catalog.stream_blocks():
            clean = entry.inputs(60000)
            if not clean or clean[0].dtype == np.uint8:
                continue
            with self.subTest(entry.name):
                dirty = [x.copy() for x in clean]
                for x in dirty:
                    x[1000:9000] = np.repeat([np.nan, np.inf, 3e38, 1e-42], 2000)
                pairs = [support.run_graph(entry.make(), *inputs) for inputs in (clean, dirty)]
                # A measured power lacks the bad samples, and a reading is within 4/sqrt(samples).
                error = 4 / np.sqrt(50000) if measures_power(entry.make()) else 0
                for (expected, _), (found, _) in zip(*pairs):
                    np.testing.assert_allclose(
                        found.data()[-20:], expected.data()[-20:], rtol=0, atol=error
                    )

    def test_an_estimator_recovers_from_nan(self):
        adc = mclab.adc(gain=[0.05, -0.05])
        x = support.white_noise(400000) * np.tile([1.05, 0.95], 200000)
        x[:60000:999] = np.nan
        estimator = mclab.adc_blind_estimator(2, interval=50000)
        support.run_graph(estimator, x)
        np.testing.assert_allclose(
            estimator.adc().to_dict()["i"]["gain"], adc.to_dict()["i"]["gain"], atol=0.005
        )

    def test_kernels_are_made_in_eight_threads_beside_gnu_radios_ffts(self):
        def work(size):
            fft.fft_vcc(size % 4 + 16, True, [])
            mclab.ofdm_demodulator(size, 0)
            return mclab.ber(
                fft=size, adc="random", receiver="zf", ebn0=4, max_bits=4000, workers=1
            ).points[0]["errors"]

        sizes = range(16, 400, 8)
        with ThreadPoolExecutor(8) as pool:
            self.assertEqual(list(pool.map(work, sizes)), list(map(work, sizes)))

    def test_every_block_is_made_and_destroyed_in_eight_threads(self):
        def work(entry):
            fft.fft_vcc(48, True, [])
            mclab.ber(fft=96, ebn0=4, max_bits=1000, workers=1)  # plans without Python's lock
            return entry.make().name()

        entries = list(catalog.stream_blocks(variants=False)) * 4
        with ThreadPoolExecutor(8) as pool:
            names = list(pool.map(work, entries))
        self.assertEqual(names, [entry.block.key.removeprefix("mclab_") for entry in entries])

    def test_other_seeds_give_uncorrelated_outputs(self):
        lively = {
            "mclab_fading": {"doppler_hz": 4e6},
            "mclab_frequency_offset": {"linewidth_hz": 1e4},
            "mclab_uplink_source": {"payload": 0},
        }
        for entry in catalog.stream_blocks(variants=False):
            if "seed" not in entry.block.params:
                continue
            with self.subTest(entry.name):
                key, runs = entry.block.key, []
                for seed in (0, 100):
                    other = catalog.Entry(key, {**lively.get(key, {}), "seed": seed})
                    sink, _ = support.run_graph(
                        other.make(), *(np.ones(100000, x.dtype) for x in entry.inputs(1))
                    )[0]
                    runs.append(np.array(sink.data()))
                # The slowest of these has 400 independent stretches.
                self.assertLess(abs(np.corrcoef(*runs)[0, 1]), 3 / np.sqrt(400))


if __name__ == "__main__":
    support.main()
