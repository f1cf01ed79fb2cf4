"""Estimating and removing converter mismatch."""

import json

import numpy as np
from gnuradio import gr, mclab
from gnuradio.mclab import ponnuru
from scipy import optimize

import support


def sample_tone(faults, frequency, n, seed=0):
    """A 12-bit converter by the definition."""
    gain, skew, offset = (np.resize(faults[key], n) for key in ("gain", "skew", "offset"))
    tone = 1900 * np.cos(2 * np.pi * frequency * (np.arange(n) + skew) + 1)
    return np.round((1 + gain) * tone + offset + np.random.default_rng(seed).normal(0, 0.3, n))


def worst_spur_dbc(x, lanes):
    """From the spectrum alone."""
    window = np.hanning(len(x))
    x, time = (x - np.mean(x)) * window, np.arange(len(x))

    def power(f):
        return abs(x @ np.exp(-2j * np.pi * f * time)) ** 2 / (2 if abs(f - 0.5) < 1e-9 else 1)

    peak = np.argmax(np.abs(np.fft.rfft(x))) / len(x)
    tone = optimize.minimize_scalar(
        lambda f: -power(f),
        bounds=(peak - 1 / len(x), peak + 1 / len(x)),
        method="bounded",
        options={"xatol": 1e-10},
    ).x
    return 10 * np.log10(
        max(power(k / lanes + f) for k in range(1, lanes) for f in (0, tone)) / power(tone)
    )


class Commands(support.TestCase):
    FAULTS = mclab.adc.draw(8, 2, rms=1343).to_dict()["i"]

    def corrected(self, path, *options):
        self.command_json(
            "adc",
            "correct",
            path,
            "--adc",
            self.folder / "adc.json",
            "-o",
            self.folder / "out.f32",
            *options,
        )
        return np.fromfile(self.folder / "out.f32", "<f4")

    def calibrate(self, *arguments):
        return self.command_json("adc", "calibrate", *arguments, "-o", self.folder / "adc.json")

    def spurs_on_other_records(self, name, lanes, fitted, judged):
        paths = [self.recording(f"adc/{name}_{number}.u8") for number in (*fitted, *judged)]
        self.calibrate(*paths[: len(fitted)], "--lanes", lanes, "--format", "ru8")
        return np.array(
            [
                [
                    worst_spur_dbc(x, lanes)
                    for x in (np.fromfile(path, "u1"), self.corrected(path, "--format", "ru8"))
                ]
                for path in paths[len(fitted) :]
            ]
        ).T

    def test_a_thunderscope_improves(self):
        before, after = self.spurs_on_other_records("thunderscope", 8, range(4), range(4, 8))
        self.assertWithin(np.mean(before), -67, 1.5)
        self.assertLess(np.max(after), -72)

    def test_a_rigol_improves(self):
        (before,), (after,) = self.spurs_on_other_records("rigol", 2, [0], [1])
        self.assertWithin(before, -49, 1.5)
        self.assertLess(after, -68)

    def test_a_simulated_converter_gets_under_80_dbc(self):
        for tone, other, zone in ((0.4, 0.4, 1), (0.4003, 0.1711, 1), (0.8123, 0.6011, 2)):
            np.save(self.folder / "a.npy", sample_tone(self.FAULTS, tone, 32768))
            np.save(self.folder / "b.npy", sample_tone(self.FAULTS, other, 20001, seed=1))
            (capture,) = self.calibrate(
                self.folder / "a.npy", "--lanes", 8, "--zone", zone, "--plot", self.folder / "a.png"
            )["captures"]
            self.assertWithin(
                capture["before"]["worst_spur_dbc"],
                worst_spur_dbc(np.load(self.folder / "a.npy"), 8),
                0.05,
            )
            self.assertGreater(
                capture["after"]["enob"], 11.2
            )  # 11.37 from the rounding and the noise
            y = self.corrected(self.folder / "b.npy")
            self.assertLess(worst_spur_dbc(y, 8), -80)
            common = {key: [np.mean(values)] for key, values in self.FAULTS.items()}
            np.testing.assert_allclose(
                y[32:-32], sample_tone(common, other, 20001, seed=1)[32:-32], atol=2.5
            )

    def test_every_kind_of_file_gives_the_same_faults(self):
        x = sample_tone(self.FAULTS, 0.2345, 2000)
        scope = "Model;X1\r\n\r\nTime (ns);CH1\r\n" + "".join(
            f"{n * 0.5};{code}\r\n".replace(".", ",") for n, code in enumerate(x)
        )
        found = [
            self.calibrate(path, "--lanes", 8, *options)["i"]
            for path, *options in (
                (self.write("raw", x.astype(">i2").data), "--format", "ri16_be"),
                (self.write("codes.log", "\n".join(f"{code:.0f}" for code in x)),),
                (self.write("scope.csv", scope.encode("utf-16")),),
            )
        ]
        self.assertEqual(found[1:], found[:1] * 2)

    def test_clipping_and_a_hidden_fault_are_warned_of(self):
        for x, words in (
            (np.clip(sample_tone(self.FAULTS, 0.2345, 4000), -1800, 1800), "are clipped"),
            (sample_tone(self.FAULTS, 3 / 16, 4000), "cannot give the gain or skew"),
        ):
            np.save(self.folder / "a.npy", x)
            status, out, err = self.command("adc", "calibrate", self.folder / "a.npy", "--lanes", 8)
            self.assertEqual(status, 0)
            self.assertIn(words, err)
        self.assertIn("unknown", out)
        np.save(self.folder / "a.npy", support.white_noise(999).real)
        self.assertRefused(
            "no single tone", "adc", "calibrate", self.folder / "a.npy", "--lanes", 8
        )
        self.assertRefused(
            "replace the input",
            "adc",
            "calibrate",
            self.folder / "a.npy",
            "--lanes",
            8,
            "-o",
            self.folder / "a.npy",
        )

    def test_awkward_files_give_the_true_faults(self):
        for line in (
            "near_quarter.npy",
            "unsigned_wrap.txt",
            "ila_mixed.csv --column 5",
            "ila_hex.csv --column 4",
            "hex_row.txt",
            "lane_columns.csv",
            "one_row.csv",
            "header.lvm",
            "tone.mat",
            "tone24.wav",
        ):
            name, *flags = line.split()
            found = self.calibrate(self.recording(f"../cases/{name}"), "--lanes", 2, *flags)
            truth = {"gain": 0.01, "skew": 0.02, "offset": 3000 if name == "tone24.wav" else 3}
            for fault, value in truth.items():
                error = found["standard_errors"]["i"][fault][0]
                self.assertWithin(found["i"][fault][0], value, min(4 * error, 0.05 * value))
        for name in ("one_cycle.csv", "one_full_cycle.csv"):
            path = self.recording(f"../cases/{name}")
            self.assertRefused("cycles", "adc", "calibrate", path, "--lanes", 2)

    def test_captures_are_aligned_or_refused(self):
        paths = [self.folder / f"{name}.npy" for name in "ab"]
        command = ("adc", "calibrate", *paths, "--lanes", 8, "--json")
        np.save(paths[0], sample_tone(self.FAULTS, 0.2345, 4000))
        gains = np.array(self.FAULTS["gain"])
        for dropped in (0, 3, 7):
            np.save(paths[1], sample_tone(self.FAULTS, 0.1411, 4000, seed=1)[dropped:])
            _, out, err = self.command(*command)
            self.assertEqual(f"starts on lane {dropped} of" in err, dropped > 0)
            np.testing.assert_allclose(
                json.loads(out)["i"]["gain"], (1 + gains) / (1 + gains.mean()) - 1, atol=5e-5
            )
        error = json.loads(out)["standard_errors"]["i"]["gain"][0]
        np.save(paths[1], sample_tone({**self.FAULTS, "gain": 1.05 * gains}, 0.1411, 4000))
        _, out, err = self.command(*command)
        self.assertIn("widened", err)
        self.assertGreater(json.loads(out)["standard_errors"]["i"]["gain"][0], 4 * error)
        other = mclab.adc.draw(8, 2, 99, rms=1343).to_dict()["i"]
        np.save(paths[1], sample_tone(other, 0.1411, 4000))
        self.assertRefused("disagree", *command)

    def test_blind_captures_are_aligned_too(self):
        gains = np.array([0.1, -0.1, 0.05, -0.05])
        paths = [self.folder / f"{name}.npy" for name in "ab"]
        for dropped, path in enumerate(paths):
            np.save(
                path, (support.white_noise(60000, dropped) * np.resize(1 + gains, 60000))[dropped:]
            )
        found = self.calibrate(*paths, "--lanes", 4, "--blind")
        error = found["standard_errors"]["i"]["gain"][0]
        np.testing.assert_allclose(found["i"]["gain"], gains, atol=min(4 * error, 0.02))

    def test_correction_keeps_the_length_of_any_file(self):
        mclab.save_adc(self.folder / "adc.json", mclab.adc([0.25, -0.5], offset=[1, 2]))
        for n in (1, 5, 100):
            x = support.white_noise(n)
            np.save(
                self.folder / "a.npy",
                x * np.resize([1.25, 0.5], n) + np.resize([1 + 1j, 2 + 2j], n),
            )
            for name in ("out.npy", "out.sigmf-data"):
                self.command_json(
                    "adc",
                    "correct",
                    self.folder / "a.npy",
                    "--adc",
                    self.folder / "adc.json",
                    "-o",
                    self.folder / name,
                )
                np.testing.assert_allclose(
                    mclab.open_recording(self.folder / name).read(), x, atol=1e-6
                )


class Blocks(support.TestCase):
    def test_blind_estimation_on_ofdm_gains_25_db(self):
        graph, adc = gr.top_block(), ponnuru.adc(10)
        estimator, saver = mclab.adc_blind_estimator(
            8, interval=10**6, memory=1
        ), mclab.adc_file_sink(self.folder / "adc.json")
        graph.connect(
            mclab.prbs_source(),
            mclab.qam_mapper(16),
            mclab.ofdm_modulator(2048, 64, 1600),
            mclab.awgn(30),
            mclab.adc_mismatch(adc),
            support.blocks.head(gr.sizeof_gr_complex, 10**7),
            estimator,
        )
        graph.run()
        saver.save(estimator.adc().to_pmt())
        x = support.run(mclab.ofdm_modulator(2048, 0, 1600), support.white_noise(32000))
        faulty = support.run(mclab.adc_mismatch(adc, fft_size=2048), x)
        fixed = support.run(mclab.adc_corrector(mclab.load_adc(self.folder / "adc.json")), faulty)[
            16:
        ]
        inner = (
            np.abs(np.arange(len(fixed)) % 2048 - 1024) < 1000
        )  # the symbols' ends are not band-limited
        # What all lanes have in common is no mismatch, and cannot be seen.
        common = mclab.adc(*([np.mean(values)] for values in list(adc.to_dict()["i"].values())[:2]))
        x = support.run(mclab.adc_mismatch(common, fft_size=2048), x)
        errors = [support.decibels((y[: len(fixed)] - x[:-16])[inner], x) for y in (faulty, fixed)]
        self.assertEqual(estimator.status(), "good")
        self.assertLess(errors[1], errors[0] - 25)

    def test_the_blind_block_holds_and_says_why(self):
        estimator = mclab.adc_blind_estimator(2, interval=20000)
        support.run(
            [mclab.adc_mismatch(mclab.adc([0.1, -0.1])), estimator], support.white_noise(20000)
        )
        good = estimator.adc()
        self.assertWithin(
            good.to_dict()["i"]["gain"][0], 0.1, 4 * estimator.report()["standard_error"]
        )
        support.run(estimator, np.repeat(support.white_noise(10000), 2))
        self.assertIn("pattern of its own", estimator.status())
        self.assertEqual(estimator.adc(), good)

    def test_the_joint_estimators_message_sets_an_equalizer(self):
        sent = np.concatenate([np.tile(mclab.training_symbol(128), 6), support.white_noise(1280)])
        received = support.run(
            [
                mclab.ofdm_modulator(128, 11),
                mclab.multipath(ponnuru.CHANNEL),
                mclab.adc_mismatch(ponnuru.adc(), fft_size=128, prefix=11),
            ],
            sent,
        )
        estimator = mclab.adc_joint_estimator(
            8, 128, 11, data_symbols=10, iterations=50, tolerance=1e-6
        )
        equalizer, graph = mclab.zf_equalizer(mclab.adc(), fft_size=128, prefix=11), gr.top_block()
        messages = support.blocks.message_debug()
        graph.connect(support.source_of(received), estimator)
        graph.msg_connect(estimator, "adc", messages, "store")
        graph.run()
        equalizer.to_basic_block()._post(support.pmt.intern("adc"), messages.get_message(0))
        self.assertLess(
            support.decibels(
                support.run([mclab.ofdm_demodulator(128, 11), equalizer], received) - sent, sent
            ),
            -50,
        )
        self.assertLess(estimator.report()["residual"], 1e-5)

    def test_the_tone_block_agrees_with_the_command(self):
        x = sample_tone(Commands.FAULTS, 0.2345, 4096)
        estimator = mclab.adc_tone_estimator(8, 4096)
        support.run(estimator, x)
        np.save(self.folder / "a.npy", x)
        self.command(
            "adc", "calibrate", self.folder / "a.npy", "--lanes", 8, "-o", self.folder / "adc.json"
        )
        self.assertEqual(estimator.adc(), mclab.load_adc(self.folder / "adc.json"))
        self.assertEqual(
            estimator.report()["enob"],
            json.loads((self.folder / "adc.json").read_text())["captures"][0]["before"]["enob"],
        )

    def test_interference_comes_in_groups_only_if_the_lanes_divide_n(self):
        def disturbers(lanes):
            return np.count_nonzero(mclab.interference(ponnuru.adc(10, lanes), 128)[0] > 1e-12) - 1

        self.assertEqual((disturbers(8), disturbers(6)), (7, 127))


class Receivers(support.TestCase):
    def curve(self, ebn0, **settings):
        return mclab.ber(
            "ponnuru", **{"adc_level": 10, "receiver": "zf-estimated", "ebn0": ebn0, **settings}
        )

    def ebn0_at_1e_3(self, **settings):
        results = self.curve([16, 17.5], min_errors=4000, **settings)
        return np.interp(
            3, -np.log10(results.column("ber")), results.column("ebn0_db"), np.nan, np.nan
        )

    def test_three_iterations_come_within_half_a_decibel(self):
        without_mismatch = self.ebn0_at_1e_3(adc_level=0, iterations=0)
        for lanes in (8, 6):
            self.assertLess(self.ebn0_at_1e_3(adc_lanes=lanes), without_mismatch + 0.5)

    def test_truncated_equalizers_have_a_floor(self):
        def floor(**settings):
            return self.curve(50, adc_lanes=6, receiver="zf", max_bits=2e7, **settings).points[0]

        self.assertEqual(floor()["errors"], 0)
        self.assertGreater(floor(equalizer_taps=8)["ci_low"], floor(equalizer_taps=16)["ci_high"])
        self.assertGreater(floor(equalizer_taps=16, truncation="mmse")["errors"], 0)


if __name__ == "__main__":
    support.main()
