"""The predictors, against reference values and the simulator."""

import numpy as np
from gnuradio import mclab
from gnuradio.mclab import theory
from scipy import special

import reference
import support

SEEDS = range(12)


def random_link(seed, channels):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([16, 24, 64]))
    return dict(
        qam=str(rng.choice(["4", "16", "4x2", "8x1"])),
        fft=size,
        cp=int(rng.integers(8, 13)),
        active=int(rng.integers(size // 2, size + 1)),
        channel=str(rng.choice(channels)),
        adc="random",
        adc_lanes=int(rng.integers(1, 9)),
        adc_level=rng.uniform(3, 15),
        adc_seed=seed,
        ebn0=rng.uniform(4, 9),
        seed=seed,
    )


class References(support.TestCase):
    def test_gain_mismatch_is_within_a_thousandth(self):
        for qam, lanes, level, ebn0, ber in reference.GAIN_MISMATCH_AWGN:
            predicted = theory.predict(
                ebn0, "exact", qam=qam, fft=2048, adc="huynh", adc_lanes=lanes, adc_level=level
            )
            self.assertWithin(predicted / ber, 1, 1e-3)

    def test_frequency_offset_is_within_a_thousandth(self):
        for qam, cfo, rice_k, ibo, ebn0, ber, _ in reference.CFO_FADING:
            methods = ["analytic", "analytic-full"] + ([] if rice_k else ["analytic-series"])
            predicted = theory.predict(
                ebn0,
                methods,
                qam=qam,
                cp=16,
                channel="EXPONENTIAL_17",
                cfo=cfo,
                rice_k=rice_k,
                ibo=ibo,
            )
            np.testing.assert_allclose(predicted, ber, rtol=1e-3)


class AgainstTheSimulator(support.TestCase):
    def test_exact_and_sampled_methods_on_random_fixed_channels(self):
        for seed in SEEDS:
            simulated, exact, sampled = mclab.ber(
                **random_link(seed, ["awgn", "ponnuru"]), method="sim,exact,sa-mc", precision=0.02
            ).points
            self.assertAgrees(simulated, exact["ber"])
            self.assertAgrees(sampled, exact["ber"])
            self.assertEqual(
                [point["kind"] for point in (simulated, exact, sampled)],
                ["simulated", "exact", "sampled"],
            )

    def test_sampled_methods_on_random_fading_channels(self):
        for seed in SEEDS:
            settings = {
                **random_link(seed, ["RAYLEIGH", "exp:8:3"]),
                "ebn0": 22,
                "rice_k": seed % 3,
            }
            simulated, *sampled = mclab.ber(
                **settings, method="sim,sa-mc,sa-is", precision=0.03
            ).points
            for point in sampled:
                self.assertAgrees(
                    simulated, point["ber"], 0.42 * (point["ci_high"] - point["ci_low"])
                )

    def test_2048_carriers_on_lanes_that_do_not_divide_them(self):
        simulated, sampled = mclab.ber(
            qam=16,
            fft=2048,
            adc="huynh",
            adc_lanes=6,
            adc_level=20,
            ebn0=8,
            method="sim,sa-mc",
            precision=0.05,
        ).points
        self.assertAgrees(
            simulated, sampled["ber"], 0.42 * (sampled["ci_high"] - sampled["ci_low"])
        )

    def test_the_approximations_have_the_errors_that_the_manual_states(self):
        fading = dict(channel="HIPERLAN2_B", cp=16, ebn0=35)
        for method, settings, low, high in (
            ("analytic", dict(**fading, cfo=0.1, active=52), 0.95, 1.05),
            ("analytic-independent", dict(**fading, cfo=0.1), 3, 8),
            ("analytic", dict(**fading, doppler=0.1), 0.95, 1.05),
            ("analytic", dict(channel="RUGINI_D", qam=16, cfo=0.02, ibo=3, ebn0=20), 0.5, 1.1),
            ("gaussian", dict(**fading, adc="huynh", adc_lanes=4, adc_level=10), 0.9, 1.15),
        ):
            simulated, predicted = mclab.ber(
                **settings, method=["sim", method], precision=0.02
            ).points
            self.assertTrue(
                low < predicted["ber"] / simulated["ber"] < high,
                (method, settings, predicted["ber"] / simulated["ber"]),
            )


class Functions(support.TestCase):
    def test_arrays_keep_their_shape(self):
        ebn0 = np.array([[0.0, 3], [6, 9]])
        np.testing.assert_allclose(
            theory.ideal_ber(ebn0), special.erfc(10 ** (ebn0 / 20)) / 2, rtol=1e-12
        )
        np.testing.assert_allclose(
            theory.predict(ebn0, qam=[2, 4]), [theory.ideal_ber(ebn0)] * 2, rtol=1e-12
        )

    def test_a_carrier_beside_the_guard_band_has_about_half_the_floor(self):
        # A small offset leaks as 1 / sin^2. Only the part of a neighbour's channel that is
        # independent of the carrier's own can cause errors.
        powers = np.exp(-np.arange(16) / 100)
        shared = abs(np.fft.fft(powers / powers.sum(), 64)) ** 2

        def leak(carrier):
            away = np.delete(np.arange(40) - carrier, carrier)
            return np.sum((1 - shared[away]) / np.sin(np.pi * away / 64) ** 2)

        floors = theory.carrier_ber(200, channel="exp:16:100", cfo=0.001, carriers="1:40")
        self.assertWithin(floors[0] / floors[20], leak(0) / leak(20), 1e-3)

    def test_the_conditional_ber_is_that_of_each_carriers_gain(self):
        gains = support.white_noise(64)
        self.assertWithin(
            theory.conditional_ber(5, np.arange(64) % 4, gains),
            np.mean(theory.ideal_ber(5 + 20 * np.log10(np.abs(gains)))),
            1e-8,
        )

    def test_auto_takes_the_best_method_and_others_name_what_they_assume(self):
        for settings, method in (
            ({"adc": "ponnuru"}, "exact"),
            ({"cfo": 0.1}, "exact"),
            ({"cfo": 0.1, "channel": "rayleigh"}, "sa-link"),
            ({"ibo": 6}, "sa-link"),
            ({"doppler": 0.1, "channel": "rayleigh"}, "analytic"),
            ({"doppler": 0.1, "channel": "rayleigh", "rice_k": 20}, "sa-link"),
            ({"adc_bits": 6}, "sim"),
            ({"adc": "huynh", "channel": "rayleigh"}, "sa-is"),
            ({"code": "1/2"}, "sim"),
        ):
            self.assertEqual(
                mclab.ber(ebn0=0, method="auto", **settings).points[0]["method"], method
            )
        self.assertRefused(
            "exact assumes an uncoded link", "ber", "--code", "1/2", "--method", "exact"
        )
        self.assertRefused(
            "analytic assumes no converter mismatch",
            "ber",
            "--adc",
            "huynh",
            "--method",
            "sim,analytic",
        )


if __name__ == "__main__":
    support.main()
