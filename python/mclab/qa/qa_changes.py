"""Changes at an exact sample, and blocks that measure their input's power."""

import numpy as np
import pmt
from gnuradio import gr, mclab

import catalog
import support

ONES = np.ones(20000, np.complex64)


def marks_of(sink):
    tags = [tag for tag in sink.tags() if str(tag.key) == "mclab_changed"]
    return [(tag.offset, pmt.to_python(tag.value)) for tag in tags]


def post(block, message, port="set"):
    block.to_basic_block()._post(pmt.intern(port), message)


def may_lack_an_output(description):
    streams = [port for port in description.get("outputs", []) if port["domain"] == "stream"]
    return any("optional" in port or "hide" in port for port in streams)


class Logged(support.TestCase):
    def warnings_of(self, action):
        """The result, and the lines that were logged meanwhile."""
        with catalog.logging_to(self.folder / "log"):
            result = action()
        lines = (self.folder / "log").read_text().splitlines()
        return result, [line for line in lines if ":warning:" in line]


class Changes(Logged):
    def test_numbered_messages_steer_an_offset_without_a_jump(self):
        block = mclab.frequency_offset(0.01)
        post(block, mclab.change_message({"offset_hz": 300, "sample_rate": 1000}, sample=12345))
        post(block, mclab.change_message({"offset_hz": -0.2}, sample=777))
        sink = catalog.run_tagged(block, [ONES], [])
        steps = np.repeat([0.01, -0.2, 0.3], [777, 12345 - 777, len(ONES) - 12345])
        expected = np.exp(2j * np.pi * (np.cumsum(steps) - steps))
        np.testing.assert_allclose(sink.data(), expected, atol=1e-6)
        self.assertEqual(
            marks_of(sink),
            [(777, {"offset_hz": -0.2}), (12345, {"offset_hz": 300, "sample_rate": 1000})],
        )

    def test_a_setter_and_a_widgets_pair_are_marked_and_the_same_value_is_not(self):
        block = mclab.awgn(10)
        block.set_ebn0_db(3)
        block.set_bits_per_symbol(4)
        post(block, pmt.cons(pmt.intern("occupancy"), pmt.from_double(0.5)))
        marks = marks_of(catalog.run_tagged(block, [ONES], []))
        self.assertEqual(marks, [(0, {"ebn0_db": 3, "occupancy": 0.5})])

    def test_a_change_inside_a_symbol_waits_for_the_next(self):
        tag = mclab.change_tag(641, {"channel": [2]})
        sink = catalog.run_tagged(mclab.zf_equalizer(mclab.adc(), active=52), [ONES], [tag])
        self.assertEqual([offset for offset, _ in marks_of(sink)], [11 * 52])
        np.testing.assert_allclose(sink.data()[11 * 52 - 1 :][:2], [1, 0.5], atol=1e-6)

    def test_a_tag_reaches_each_block_that_has_the_parameter_or_the_one_named(self):
        chain = [mclab.multipath([1]), mclab.awgn(300), mclab.multipath([1])]
        chain[2].set_block_alias("second_echo")
        tags = [
            mclab.change_tag(100, {"taps": [2], "ebn0_db": 299}),
            mclab.change_tag(200, {"taps": [5], "block": "second_echo"}),
            mclab.change_tag(300, {"taps": [3], "once": True}),
        ]
        sink = catalog.run_tagged(chain, [ONES[:400]], tags)
        np.testing.assert_allclose(sink.data(), np.repeat([1, 4, 10, 15], 100), atol=1e-6)
        self.assertEqual(chain[1].live_parameters()["ebn0_db"], 299)

    def test_a_bad_change_is_refused_whole(self):
        block = mclab.frequency_offset(0.1)
        before = block.live_parameters()
        for values, words in (
            ({"linewidth_hz": 1e-3, "offset_hz": 0.6}, "frequency offset"),
            ({"offset": 0.2}, "offset is not a live parameter; there are: linewidth_hz, offset_hz"),
            ({"offset_hz": "fast"}, "offset_hz must be a real number"),
            ({}, "names no parameter"),
        ):
            self.assertRaisesRegex(ValueError, words, block.change, values)
        self.assertRaisesRegex(ValueError, "sample", block.change, {"offset_hz": 0}, -1)
        tag = mclab.change_tag(50, {"offset_hz": 9})
        sink, lines = self.warnings_of(lambda: catalog.run_tagged(block, [ONES], [tag]))
        self.assertEqual((block.live_parameters(), marks_of(sink), len(lines)), (before, [], 1))
        self.assertIn("ignored the change for sample 50", lines[0])

    def test_a_late_change_is_made_at_once_with_one_warning(self):
        block = mclab.multipath([1])
        graph = support.endless_graph(block, [ONES])

        def run():
            with support.running(graph):
                support.wait_until(lambda: block.nitems_read(0) > 10)
                for gain in (2, 3):
                    block.change({"taps": [gain]}, sample=5)
                support.wait_until(lambda: block.live_parameters()["taps"][0] == 3)

        (line,) = self.warnings_of(run)[1]
        self.assertIn("the change for sample 5 came when", line)

    def test_the_doppler_frequency_keeps_its_hertz_at_a_new_sample_rate(self):
        settings = {"profile": "RAYLEIGH", "doppler_hz": 1000}
        block = catalog.Entry("mclab_fading", {**settings, "sample_rate": 20e6}).make()
        support.run(block, ONES)
        catalog.Entry("mclab_fading", {**settings, "sample_rate": 1e6}).call_setters(block)
        h = support.run(block, np.tile(ONES, 15))
        # Jakes's spectrum has an rms width of 1/sqrt(2) of its edge. These are 300 cycles.
        found = np.sqrt(2 * np.mean(abs(np.diff(h)) ** 2)) * 1e6 / (2 * np.pi)
        self.assertWithin(found, 1000, 4 * 1000 / (2 * np.sqrt(300)))

    def test_new_paths_keep_the_samples_on_their_way(self):
        paths = [[mclab.path(0), mclab.path(200, power)] for power in (1, 3)]
        x = support.white_noise(3000)
        block = mclab.fading(paths[0], block_length=1000)
        block.change({"paths": paths[1]}, sample=1500)
        expected = support.run(mclab.fading(paths[1], block_length=1000), x)
        np.testing.assert_array_equal(support.run(block, x)[1500:], expected[1500:])


class Estimates(support.TestCase):
    def test_an_estimator_in_line_corrects_from_the_sample_after_its_interval(self):
        x = support.white_noise(30000) * np.tile(np.float32([1.05, 0.95]), 15000)
        estimator, stepwise = mclab.adc_blind_estimator(2, interval=10000), []
        corrector = mclab.adc_corrector(mclab.adc())
        for interval in x.reshape(3, -1):
            stepwise.append(support.run(corrector, interval))
            support.run(estimator, interval)
            corrector.set_adc(estimator.adc())
        self.assertWithin(corrector.adc().to_dict()["i"]["gain"][0], 0.05, 0.02)
        for piece in (None, 333, 4096):
            chain = [mclab.adc_blind_estimator(2, interval=10000), mclab.adc_corrector(mclab.adc())]
            np.testing.assert_array_equal(support.run(chain, x, piece=piece), np.hstack(stepwise))

    def test_an_estimate_goes_no_further_than_the_first_corrector(self):
        x = support.white_noise(30000) * np.tile(np.float32([1.05, 0.95]), 15000)
        first, second = (mclab.adc_corrector(mclab.adc()) for _ in range(2))
        support.run([mclab.adc_blind_estimator(2, interval=10000), first, second], x)
        self.assertEqual((first.adc().lanes, second.adc().lanes), (2, 1))


class Levels(Logged):
    BURSTS = np.tile(np.arange(5000) < 2000, 20)

    def bursts(self, power):
        """With noise 25 dB down in the gaps."""
        x = support.white_noise(len(self.BURSTS)) * np.where(self.BURSTS, 1, 10 ** (-25 / 20))
        return (np.sqrt(power) * x).astype(np.complex64)

    def test_noise_follows_the_power_of_the_bursts(self):
        for power in (1e-9, 150, 3e8):
            x = self.bursts(power)
            block = mclab.awgn(7, bits_per_symbol=2, symbol_energy=0, occupancy=0.25)
            y, lines = self.warnings_of(lambda: support.run(block, x))
            noise = np.mean(abs(y - x)[50000:] ** 2)
            # The reading rests on 20000 samples or more, and this mean on 50000.
            self.assertWithin(noise / (power / 0.25 / 2 / 10**0.7), 1, 4 * np.sqrt(7e-5))
            self.assertEqual(lines, [])

    def test_the_amplifier_clips_at_its_back_off_from_the_bursts(self):
        y = support.run(mclab.amplifier("clipper", 3, input_power=0), self.bursts(150))
        self.assertWithin(max(abs(y[50000:])) ** 2 / 150 / 10**0.3, 1, 4 / np.sqrt(20000))

    def test_a_measuring_block_does_not_depend_on_the_split(self):
        x = self.bursts(150)[:20000]
        for make in (lambda: mclab.awgn(symbol_energy=0), lambda: mclab.amplifier(input_power=0)):
            np.testing.assert_array_equal(support.run(make(), x, piece=7), support.run(make(), x))

    def test_a_stated_power_that_is_far_off_is_warned_of_once(self):
        for make, name in ((mclab.awgn, "symbol_energy"), (mclab.amplifier, "input_power")):
            for power, n_lines in ((150, 1), (0.01, 1), (0.8, 0)):
                lines = self.warnings_of(lambda: support.run(make(), self.bursts(power)))[1]
                self.assertEqual(len(lines), n_lines, lines)
                self.assertTrue(all(f"{name} = 1 " in line for line in lines))
            block = make(**{name: 150})
            self.assertEqual(self.warnings_of(lambda: support.run(block, self.bursts(150)))[1], [])


class OptionalOutputs(support.TestCase):
    def run_with(self, entry, inputs, n_outputs):
        """The messages of each port, and the items of each stream."""
        block, graph = entry.make(), gr.top_block()
        for port, data in enumerate(inputs):
            graph.connect(support.source_of(data), (block, port))
        sinks = support.connect_sinks(graph, block, n_outputs)
        # The last `counts` is sent on stopping, when the store may have stopped; so they are asked.
        ports = [port for port in entry.message_outputs() if port != "counts"]
        stores = [catalog.message_store(graph, block, port) for port in ports]
        graph.run()
        counts = [str(block.counts())] if hasattr(block, "counts") else []
        return [store() for store in stores] + counts, [sink.data() for sink, _ in sinks]

    def test_no_block_loses_its_end_for_want_of_an_optional_output(self):
        signals, checked = catalog.gathered("SIGNALS"), 0
        for entry in catalog.stream_blocks(wanted=may_lack_an_output):
            signature = entry.make().output_signature()
            fewest, most = signature.min_streams(), signature.max_streams()
            if fewest == most or not entry.inputs(1):
                continue
            special = not entry.settings and signals.get(entry.block.key)
            # The end of a signal is what gets lost, so little silence may follow it.
            inputs = [np.trim_zeros(special()[:150000], "b")] if special else entry.inputs(30011)
            messages, streams = self.run_with(entry, inputs, most)
            for n_outputs in range(fewest, most):
                with self.subTest(entry.name, outputs=n_outputs):
                    found = self.run_with(entry, inputs, n_outputs)
                    self.assertEqual(list(map(len, found[0])), list(map(len, messages)))
                    self.assertTrue(found[0] == messages)
                    np.testing.assert_equal(found[1], streams[:n_outputs])
                    checked += any(messages) or any(found[1])
        self.assertGreaterEqual(checked, 7)


if __name__ == "__main__":
    support.main()
