import json

import numpy as np
from gnuradio import blocks, gr, mclab
from gnuradio.mclab.mcdd import study
from scipy import signal, special

import reference
import support


class Analysis(support.TestCase):
    def test_both_methods_meet_the_reference(self):
        for ltap, taps, bits, ebn0, ber in reference.MCDD:
            flags = (
                f"--ltap {ltap} --design spline --detection-taps {taps} --bits {bits or 0} --input"
                f" analytic --ebn0 {ebn0} --method gqr,fse"
            )
            for point in self.command_json("mcdd", "ber", *flags.split())["points"]:
                self.assertWithin(point["ber"] / ber, 1, 0.01)
                self.assertFalse(point["at_limit"])

    def test_both_fall_inside_the_simulators_intervals(self):
        for settings in (
            dict(),
            dict(neighbor_db=20, ltap=7, design="spline"),
            dict(neighbor_db=20, timing="random", bits=7, input="complex", carrier=0),
            dict(input="real", carrier=0, ltap=3, channels=4, powers=[0, 6, -3, 10]),
            dict(spacing=1.3, rolloff=0.35, detection_taps=14, neighbor_db=6, channels=2),
            dict(structure="polyphase", attenuation=20, neighbor_db=15, input="real"),
            dict(structure="single-stage", neighbor_db=20, channels=4, input="complex"),
        ):
            with self.subTest(**settings):
                gqr, fse, counted = mclab.mcdd.ber(
                    ebn0=6, method="gqr,fse,sim", min_errors=5000, **settings
                ).points
                self.assertWithin(gqr["ber"] / fse["ber"], 1, 1e-4)
                self.assertAgrees(counted, gqr["ber"])

    def test_the_coefficients_are_those_of_the_filters_in_scipy(self):
        taps = np.array(mclab.halfband_filter(length=7).taps())
        detection = mclab.detection_filter(3, 0.5, 13).taps()
        response = np.ones(1)
        for rate, part in ((1, taps), (2, taps), (4, taps), (8, np.array(detection))):
            # Carrier 4 lies a few spacings from the middle of each stage's passband.
            middle = {1: 6 / 16, 2: 5 / 16, 4: 4.5 / 16, 8: 4.5 / 16}[rate]
            stretched = signal.upfirdn([1], part, rate)
            time = np.arange(len(stretched)) - len(stretched) // 2
            response = np.convolve(
                response, stretched * np.exp(2j * np.pi * (middle - 4.5 / 16) * time)
            )
        frequency = np.fft.fftfreq(24 * 512, 1 / 24)
        spectrum = np.cos(np.pi * np.clip(abs(frequency) - 0.25, 0, 0.5))
        pulse = np.fft.fftshift(np.fft.ifft(spectrum)) * 24
        overall = signal.convolve(pulse, response, "same")[
            24 * 256 - 24 * 5 : 24 * 256 + 24 * 6 : 24
        ]
        own = mclab.mcdd.coefficients(ltap=5, detection_taps=13)[4]
        np.testing.assert_allclose(own[len(own) // 2 - 5 :][:11][::-1], overall, atol=2e-4)

    def test_the_series_for_random_rounding_agrees_with_draws(self):
        series, drawn = mclab.mcdd.ber(
            bits=4, ebn0=8, method="gram-charlier,drawn", precision=0.02
        ).points
        self.assertAgrees(drawn, series["ber"])

    def test_the_series_holds_where_the_worst_roundings_make_the_errors(self):
        points = mclab.mcdd.ber(
            ltap=13, bits=5, neighbor_db=10, ebn0=[13, 14], method="gram-charlier", workers=1
        ).points
        for point, drawn in zip(points, (1.0e-8, 6.4e-10)):  # known to two digits
            self.assertWithin(point["ber"], drawn, 0.05 * drawn + 3 * point["sampling_error"])
            self.assertLess(point["sampling_error"], 0.05 * drawn)

    def test_the_joint_density_and_the_bounds_on_the_series(self):
        settings = dict(bits=6, channels=4, detection_taps=19)
        series, joint, drawn = mclab.mcdd.ber(
            ebn0=8, method="gram-charlier,gram-charlier-joint,drawn", precision=0.01, **settings
        ).points
        self.assertAgrees(drawn, joint["ber"])
        self.assertLess(abs(joint["correlation"]), 0.05)  # errors of either sign are as likely
        self.assertLess(series["truncation_bound"], 1e-3 * series["ber"])
        self.assertGreaterEqual(
            joint["truncation_bound"] + series["truncation_bound"],
            abs(joint["ber"] - series["ber"]),
        )
        rounding = mclab.core.mcdd_rounding(study.chain_of(study.STUDY.point(**settings)), False)
        closed = [1 - rounding.draw(0, draw).levels()["eye"] for draw in range(100)]
        most = series["interference_peak"] + series["rounding_peak"]
        self.assertTrue(most / 2 < max(closed) < most)

    def test_the_joint_density_says_where_it_fails(self):
        settings = dict(bits=4, design="spline", ebn0=14, channels=4, neighbor_db=3, ltap=5)
        series, joint = mclab.mcdd.ber(
            method="gram-charlier,gram-charlier-joint", **settings
        ).points
        self.assertLess(joint["ber"], 0.95 * series["ber"])
        self.assertEqual([series["at_limit"], joint["at_limit"]], [False, True])

    def test_swept_bits_stay_apart_from_the_counted_ones(self):
        points = mclab.mcdd.ber(bits=[4, 8], ebn0=0, max_bits=2048).points
        self.assertEqual(
            [(point["coefficient_bits"], point["bits"]) for point in points], [(4, 2048), (8, 2048)]
        )

    def test_a_method_at_its_limit_says_so(self):
        self.assertIn(
            "at the method's limit", self.command("mcdd", "ber", "--method", "fse", "--ebn0", 18)[1]
        )

    def test_a_setting_without_effect_is_named(self):
        for name, settings in (
            ("attenuation", dict(attenuation=30)),
            ("ltap", dict(structure="polyphase", ltap=5)),
            ("design", dict(structure="single-stage", design="spline")),
        ):
            with self.assertWarnsRegex(UserWarning, f"{name} has no effect"):
                levels = mclab.mcdd.levels(**settings)
            del settings[name]
            self.assertEqual(levels, mclab.mcdd.levels(**settings))
        self.assertNotIn("no effect", self.command("mcdd", "compare", "--attenuation", 50)[2])

    def test_bad_settings_are_refused_by_name(self):
        for words, flags in (
            ("must be odd", "ber --ltap 8"),
            ("power of two", "ber --channels 6"),
            ("needs bits", "ber --method gram-charlier"),
            ("3 values for 8", "ber --powers 0,1,2"),
            ("selected channel", "ber --carrier 8"),
            ("no filters", "design --spacing 1 --channels 2"),
            ("one value", "design --spacing 1.5,2"),
        ):
            self.assertRefused(words, "mcdd", *flags.split())


def worst_loss(target, neighbor_db, **filters):
    return max(
        mclab.mcdd.loss_db(target, neighbor_db=neighbor_db, **{**filters, "carrier": carrier})
        for carrier in range(8)
    )


class Design(support.TestCase):
    def test_the_design_serves_every_carrier_unless_one_is_named(self):
        def losses(**settings):
            found = mclab.mcdd.design(neighbor_db=25, **settings)
            filters = dict(ltap=found.ltap, detection_taps=found.detection_taps, bits=found.bits)
            return found.loss_db, worst_loss(1e-5, 25, **filters)

        stated, worst = losses()
        self.assertLessEqual(worst, 0.5)
        self.assertWithin(stated, worst, 0.002)
        stated, worst = losses(carrier=4)
        self.assertLessEqual(stated, 0.5)
        self.assertWithin(worst, 0.55, 0.01)

    def test_the_design_meets_its_target_and_nothing_cheaper_does(self):
        path, picture = self.folder / "filters.json", self.folder / "design.png"
        found = self.command_json(
            "mcdd",
            "design",
            "--neighbor-db",
            10,
            "--target-ber",
            1e-3,
            "--loss",
            0.3,
            "-o",
            path,
            "--plot",
            picture,
        )
        self.assertEqual(json.loads(path.read_text()), found)
        self.assertGreater(picture.stat().st_size, 20000)
        chosen = {key: found[key] for key in ("ltap", "detection_taps", "bits", "carrier")}
        ebn0 = 20 * np.log10(special.erfcinv(2e-3)) + found["loss_db"]
        (point,) = mclab.mcdd.ber(neighbor_db=10, ebn0=ebn0, min_errors=5000, **chosen).points
        self.assertAgrees(point, 1e-3)
        self.assertLessEqual(found["loss_db"], 0.3)
        for key, less in (("ltap", 2), ("detection_taps", 2), ("bits", 1)):
            self.assertGreater(worst_loss(1e-3, 10, **{**chosen, key: chosen[key] - less}), 0.3)
        halfband = found["halfband"]
        np.testing.assert_allclose(
            np.array(halfband["integers"]) * halfband["step"], halfband["taps"], atol=1e-7
        )

    def test_the_tree_is_the_cheapest_structure(self):
        tree, single, polyphase = self.command_json("mcdd", "compare")["structures"]
        self.assertEqual(tree["multiplications"], 24 * 3 * 5 + 8 * 2 * 25)
        self.assertTrue(
            tree["multiplications"] < polyphase["multiplications"] < single["multiplications"]
        )
        self.assertWithin(single["loss_db"], polyphase["loss_db"], 1e-5)

    def test_the_estimates_of_the_other_structures(self):
        self.assertAlmostEqual(mclab.mcdd.polyphase_rate(8, 2, 0.5, 1e-4), 4 * (8 + 12))
        self.assertAlmostEqual(mclab.mcdd.single_stage_rate(8, 2, 0.5, 2e-4), 2 * 4 * 14 / 1.5)


class Blocks(support.TestCase):
    def test_bursts_of_unsynchronized_carriers_come_out_as_their_prbs(self):
        uplink = mclab.uplink(
            4,
            "real",
            payload=500,
            gap=77,
            power_db=[0, 6, -3, 0],
            phase=[1, 2, 3, 4],
            timing=[0.3, 90.5, 7.7, 250],
            frequency=[0.02, -0.01, 0, 0.005],
        )
        graph, demodulator = gr.top_block(), mclab.group_demodulator(uplink, selected=[2, 1])
        graph.connect(mclab.uplink_source(uplink), blocks.head(4, 12 * 641 * 10), demodulator)
        sinks = support.connect_sinks(graph, demodulator)
        graph.run()
        self.assertEqual(demodulator.bursts(), [10, 10])
        for carrier, (sink, _) in zip([2, 1], sinks):
            np.testing.assert_array_equal(
                sink.data()[:9000], support.run(mclab.prbs_source(seed=carrier))[:9000]
            )

    def test_the_detection_filter_keeps_a_tag_on_its_sample_and_its_time_through_a_change(self):
        x = np.zeros(3000, np.complex64)
        x[1000] = 1
        block = mclab.detection_filter(3, 0.5, 25, 4.5, 10)
        block.set_length(51)
        ((sink, _),) = support.run_graph(block, x, tagged=[1000])
        self.assertEqual([np.argmax(np.abs(sink.data())), sink.tags()[0].offset], [1485, 1485])
        self.assertWithin(len(sink.data()), (3000 - 10 - 25.5) * 1.5, 1)


if __name__ == "__main__":
    support.main()
