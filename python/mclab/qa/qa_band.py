"""The band channelizer, the synthesizer and the channel bank as blocks."""

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab
from gnuradio.filter import pfb
from scipy import signal

import catalog
import support


def ports_of(block, source, n_ports):
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(n_ports)]
    graph.connect(source, block)
    for port, sink in enumerate(sinks):
        graph.connect((block, port), sink)
    graph.run()
    return np.array([sink.data() for sink in sinks], np.complex64)


class BandChannelizer(support.TestCase):
    def test_it_replaces_gnu_radios_channelizer(self):
        x = support.white_noise(3000)
        for n, oversample in ((10, 1), (12, 2), (5, 1)):
            taps = signal.firwin(6 * n + 1, 1 / n)
            theirs = ports_of(pfb.channelizer_ccf(n, taps, oversample), support.source_of(x), n)
            plan = mclab.band_plan(
                n, oversample, grid="gnuradio", filter=mclab.channel_filter(taps=taps)
            )
            later = support.source_of(np.append(np.zeros(n // oversample + 1), x))
            ours = ports_of(mclab.band_channelizer(plan), later, n)
            np.testing.assert_allclose(ours[:, 2:202], theirs[:, :200], atol=1e-5)

    def test_a_radios_integers_need_no_converting_block(self):
        codes = np.random.default_rng(1).integers(-128, 128, 4000)
        x = (codes / 128).view(complex)
        bank = mclab.channel_list(1, [0.1], [0.2])
        for make in (
            lambda format: mclab.band_channelizer(mclab.band_plan(10, selected=[3]), format=format),
            lambda format: mclab.channelizer(8, selected=[3], format=format),
            lambda format: mclab.halfband_decimator(4, format=format),
            lambda format: mclab.channel_bank(bank, format=format),
        ):
            expected = ports_of(make("float"), support.source_of(x), 1)
            for format, source in (
                ("int16", blocks.vector_source_s((256 * codes).tolist(), vlen=2)),
                ("int8", blocks.vector_source_b((codes % 256).tolist(), vlen=2)),
            ):
                np.testing.assert_array_equal(ports_of(make(format), source, 1), expected)

    def test_grc_draws_the_integer_ports_as_they_are(self):
        for key in ("band_channelizer", "channelizer", "halfband_decimator", "channel_bank"):
            for format, size in (("int16", 4), ("int8", 2)):
                entry = catalog.Entry(f"mclab_{key}", {"format": format})
                self.assertEqual(entry.block.sinks[0].item_size, size)
                self.assertEqual(entry.make().input_signature().sizeof_stream_item(0), size)

    def test_a_raster_must_divide_the_band(self):
        self.assertEqual(mclab.channels_in(2.4e6, 12.5e3), 192)
        self.assertEqual(mclab.channels_in(48e3, 3e3, "real"), 8)
        with self.assertRaisesRegex(ValueError, "163.84 channels.*channel bank"):
            mclab.channels_in(2.048e6, 12.5e3)

    def test_other_channels_can_be_selected_but_no_more(self):
        x = support.white_noise(600)
        block = mclab.band_channelizer(mclab.band_plan(10, selected=[1, 2]))
        block.set_selected([7, 0])
        with self.assertRaisesRegex(ValueError, "cannot change"):
            block.set_selected([1])
        expected = mclab.core.band_channelizer(mclab.band_plan(10)).process(x)[[7, 0]]
        np.testing.assert_array_equal(support.run(block, x), expected)

    def test_the_engine_follows_the_cost(self):
        clean = mclab.channel_filter(clean=True)
        for plan, engine in (
            (mclab.band_plan(64), "polyphase"),
            (mclab.band_plan(64, selected=[5]), "tree"),
            (mclab.band_plan(64, selected=[5], filter=clean), "polyphase"),
            (mclab.band_plan(1009), "fftw"),
        ):
            self.assertEqual(mclab.band_channelizer(plan).engine(), engine)

    def test_a_change_of_engine_keeps_the_phase(self):
        x, clean = support.white_noise(808), mclab.channel_filter(clean=True)
        block = mclab.band_channelizer(mclab.band_plan(8, selected=[5]))
        support.run(block, x[:8])
        block.set_filter(clean)
        whole = mclab.core.band_channelizer(mclab.band_plan(8, filter=clean)).process(x)
        np.testing.assert_array_equal(support.run(block, x[8:])[-99:], whole[5, -99:])

    def test_a_band_and_its_tag_come_back_through_the_synthesizer(self):
        x = support.white_noise(4200)
        for n in (7, 12):
            plan = mclab.band_plan(n, filter=mclab.channel_filter(clean=True))
            chain = [mclab.band_channelizer(plan, True), mclab.band_synthesizer(plan, True)]
            delay = sum(block.delay() for block in chain)
            sink, _ = support.run_graph(chain, x, tagged=[840])[0]
            error = np.array(sink.data())[delay:] - x[:-delay]
            self.assertLess(support.decibels(error, x), -80)
            self.assertEqual([tag.offset for tag in sink.tags()], [840 + delay])


class ChannelBank(support.TestCase):
    def bank(self, centers):
        return mclab.channel_bank(mclab.channel_list(1e6, centers, [100e3, 20e3], [5, 0]))

    def test_each_port_has_its_rate_and_its_tags(self):
        x = np.zeros(20001, np.complex64)
        x[3200] = 1
        block = self.bank([-333e3, 41e3])
        self.assertEqual(block.decimations(), [5, 32])
        for (sink, _), step in zip(support.run_graph(block, x, tagged=[3200]), (5, 32)):
            self.assertEqual(len(sink.data()), len(x) // step)
            self.assertEqual([tag.offset for tag in sink.tags()], [np.abs(sink.data()).argmax()])

    def test_a_message_retunes_a_running_channel(self):
        graph, block, probe = gr.top_block(), self.bank([0, 0]), blocks.probe_signal_c()
        tone = np.exp(2j * np.pi * 0.25 * np.arange(4))
        graph.connect(support.source_of(tone, repeat=True), block, blocks.null_sink(8))
        graph.connect((block, 1), probe)
        with support.running(graph):
            support.wait_until(lambda: 0 < abs(probe.level()) < 1e-3)
            message = pmt.to_pmt({"channel": 1, "center": 247e3})
            block.to_basic_block()._post(pmt.intern("tune"), message)
            support.wait_until(lambda: abs(abs(probe.level()) - 1) < 0.006)


class Setters(support.TestCase):
    def test_the_source_takes_a_new_layout_while_running(self):
        for change in (
            dict(carriers=3),
            dict(spacing=2),
            dict(rolloff=0.2),
            dict(payload=9),
            dict(gap=7),
        ):
            source, wanted = mclab.uplink_source(), mclab.uplink(**change)
            support.sent(source, 100)
            source.set_carriers(wanted)
            np.testing.assert_array_equal(
                support.sent(source, 14000), support.sent(mclab.uplink_source(wanted), 14000)
            )

    def test_setting_what_is_set_loses_nothing(self):
        uplink = mclab.uplink(2, payload=100)
        x = support.sent(mclab.uplink_source(uplink), 6000)
        for make, repeat in (
            (lambda: mclab.group_demodulator(uplink), lambda it: it.set_detection_taps(25)),
            (lambda: mclab.group_demodulator(uplink), lambda it: it.set_filter(USUAL)),
            (mclab.halfband_decimator, lambda it: it.set_filter(USUAL)),
            (mclab.channelizer, lambda it: it.set_filter(USUAL)),
        ):
            block = make()
            first = np.atleast_2d(support.run(block, x[:3200]))
            repeat(block)
            halves = np.hstack([first, np.atleast_2d(support.run(block, x[3200:]))])
            np.testing.assert_array_equal(halves, np.atleast_2d(support.run(make(), x)))


USUAL = mclab.halfband_filter()

if __name__ == "__main__":
    support.main()
