"""What must hold for every block."""

import numpy as np
from gnuradio import gr, mclab

import catalog
import support

LENGTH = 9001


def outputs(entry, piece=None):
    block = entry.make()
    sinks = support.run_graph(block, *entry.inputs(LENGTH), piece=piece)
    if hasattr(block, "status"):  # an estimator of mismatch
        return np.array([list(block.adc().to_dict()[rail].values()) for rail in "iq"])
    if not sinks:  # what it reports has tests of its own
        return np.zeros(0)
    return np.concatenate([np.array(sink.data(), dtype) for sink, dtype in sinks])


class AllBlocks(support.TestCase):
    def test_every_block_has_a_description_with_help(self):
        described = {description["id"] for description in catalog.descriptions()}
        for name, value in vars(mclab).items():
            if isinstance(value, type) and issubclass(value, gr.gr_python.basic_block):
                self.assertIn(f"mclab_{name}", described)
        for description in catalog.descriptions():
            self.assertTrue(description["category"].startswith("[mclab]/"))
            self.assertGreater(len(description["documentation"]), 80)

    def test_defaults_are_valid_and_ports_are_as_grc_draws_them(self):
        for entry in catalog.stream_blocks():
            with self.subTest(entry.name):
                self.assertEqual(entry.errors(), [])
                block = entry.make()
                entry.call_setters(block)
                for ports, signature in (
                    (entry.block.sinks, block.input_signature()),
                    (entry.block.sources, block.output_signature()),
                ):
                    streams = entry.streams(ports)
                    self.assertTrue(
                        signature.min_streams() <= len(streams) <= signature.max_streams()
                    )
                    for index, port in enumerate(streams):
                        self.assertEqual(port.item_size, signature.sizeof_stream_item(index))

    def test_output_does_not_depend_on_the_split(self):
        for entry in catalog.stream_blocks():
            whole = outputs(entry)
            for piece in (1, 7, 4096):
                with self.subTest(entry.name, piece=piece):
                    np.testing.assert_array_equal(outputs(entry, piece), whole)

    def test_output_does_not_depend_on_the_simd_path(self):
        self.addCleanup(mclab.set_simd_path, mclab.simd_path())
        for entry in catalog.stream_blocks():
            mclab.set_simd_path("generic")
            plain = outputs(entry)
            for path in mclab.simd_paths()[1:]:
                with self.subTest(entry.name, path=path):
                    mclab.set_simd_path(path)
                    np.testing.assert_allclose(outputs(entry), plain, atol=1e-5)

    def test_a_finite_input_gives_every_whole_output(self):
        for block, n_out in (
            (mclab.halfband_decimator(16), LENGTH // 16),
            (mclab.channelizer(1024, selected=[3]), LENGTH // 512),
            (mclab.ofdm_modulator(2048, 100, 1000), LENGTH // 1000 * 2148),
            (mclab.ofdm_demodulator(8192, 512), 8192),
            (mclab.qam_demapper(4096), 12 * LENGTH),
        ):
            self.assertEqual(len(support.run(block, support.white_noise(LENGTH))), n_out)

    def test_every_block_of_fixed_rate_gives_every_whole_output(self):
        checked = 0
        for entry in catalog.stream_blocks():
            block = entry.make()
            if not (entry.inputs(1) and entry.has_output() and block.fixed_rate()):
                continue
            with self.subTest(entry.name):
                step_out = block.output_multiple()
                step_in = step_out * block.relative_rate_d() // block.relative_rate_i()
                sink, dtype = support.run_graph(block, *entry.inputs(5 * LENGTH))[0]
                items = (
                    len(sink.data())
                    * np.dtype(dtype).itemsize
                    // block.output_signature().sizeof_stream_item(0)
                )
                self.assertEqual(items, 5 * LENGTH // step_in * step_out)
                checked += 1
        self.assertGreater(checked, 30)


class Tags(support.TestCase):
    def test_a_tag_stays_on_its_impulse_through_a_filter(self):
        makers = [
            lambda: mclab.halfband_decimator(2),
            lambda: mclab.halfband_decimator(16),
            lambda: mclab.channelizer(2),
            lambda: mclab.channelizer(16),
            lambda: mclab.channelizer(8, "analytic", dc_centered=True),
            lambda: mclab.adc_mismatch(mclab.adc(skew=[0.1, -0.1, 0])),
            lambda: mclab.adc_mismatch(mclab.adc(), fft_size=64, prefix=3),
            lambda: mclab.multipath([1, 0.5]),
        ]
        places = [1001, 3000, 5007]
        x = np.zeros(LENGTH, np.complex64)
        x[places] = 1
        for index, make in enumerate(makers):
            for piece in (1, None):
                for sink, _ in support.run_graph(make(), x, piece=piece, tagged=places):
                    with self.subTest(index, piece=piece):
                        size = np.abs(sink.data())
                        peaks = [
                            size[tag.offset] / size[tag.offset - 20 : tag.offset + 20].max()
                            for tag in sink.tags()
                        ]
                        np.testing.assert_allclose(peaks, [1, 1, 1], rtol=1e-5)

    def test_a_tag_goes_to_the_start_of_its_symbol(self):
        bits, x = support.random_bits(LENGTH), support.white_noise(LENGTH)
        cases = [
            (mclab.qam_mapper(64), bits, {600: 100, 605: 100, 606: 101}),
            (mclab.qam_demapper(64), x, {100: 600}),
            (mclab.ofdm_modulator(64, 16, 52), x, {520: 800, 571: 800, 572: 880}),
            (mclab.ofdm_demodulator(64, 16, 52), x, {800: 520, 879: 520, 880: 572}),
            (mclab.zf_equalizer(mclab.adc(), active=52), x, {640: 520}),
            (mclab.awgn(), x, {777: 777}),
            (mclab.ber_probe(interval_bits=1000), bits, {2999: 2, 3000: 3}),
        ]
        for block, data, expected in cases:
            sink, _ = support.run_graph(block, data, piece=7, tagged=expected)[0]
            self.assertEqual(
                [tag.offset for tag in sink.tags()], list(expected.values()), block.name()
            )


if __name__ == "__main__":
    support.main()
