"""mclab analyze and its Python function, against a radio that shares nothing with them."""

import html
import json

import numpy as np
from gnuradio import blocks, digital, gr, mclab
from gnuradio.mclab.analysis import findings
from scipy import optimize

import mixtures
import support

CASES = support.RECORDINGS.parent / "cases"


def radio(faults, count=6, n_bytes=300, mbps=24, seed=1, **options):
    frames = mixtures.frames_of(np.random.default_rng(seed), count, n_bytes, mbps)
    return mixtures.Radio(frames, faults, seed=seed, **options)


def amplifier(backoff_db, smoothness=2, twist=0, analog=True):
    return {"curve": (backoff_db, smoothness, twist), "analog": analog}


def evm_by_ber(twin, qam):
    """The EVM of the plain noise that would give the twin's BER."""
    (point,) = mclab.ber(**{**twin, "qam": qam}, min_errors=40000, workers=1).points
    per_bit = 10 * np.log10(np.log2(qam))

    def plain(snr):
        return mclab.theory.ideal_ber(snr - per_bit, qam)

    return -optimize.brentq(lambda snr: plain(snr) - point["ber"], 5, 45, xtol=0.02)


class Case(support.TestCase):
    def assertSplit(self, made, found=None):
        found = found or mclab.analyze(made.samples())
        self.assertEqual(mixtures.misses(made.levels(), found["causes"]), [])
        return found

    def saved(self, x, name="x.npy"):
        np.save(self.folder / name, x)
        return self.folder / name, "--sample-rate", "20e6"


class Causes(Case):
    def test_random_mixtures(self):
        """`./dev check analyzer` runs 200 more."""
        for seed in range(1000, 1020):
            with self.subTest(seed=seed):
                self.assertSplit(mixtures.random_radio(seed))

    def test_five_faults_and_their_parameters(self):
        self.recording("")
        found = self.command_json("analyze", CASES / "five_faults.ci16", "--sample-rate", "20e6")
        truth = dict(noise=-33.9, tx_iq=-32.6, rx_iq=-36.4, compression=-30.3, phase_noise=-31.6)
        self.assertEqual(tuple(found["causes"]), findings.CAUSES)
        for name, level in found["causes"].items():
            self.assertWithin(level, truth[name], 0.6) if name in truth else self.assertIsNone(
                level
            )
        for cause, key, value, tolerance in (
            ("tx_iq", "gain_db", 0.3, 0.02),
            ("tx_iq", "phase_deg", 2, 0.1),
            ("rx_iq", "gain_db", 0.2, 0.02),
            ("rx_iq", "phase_deg", 1.2, 0.1),
            ("compression", "backoff_db", 8, 0.3),
            ("compression", "smoothness", 2, 0),
            ("phase_noise", "linewidth_hz", 200, 25),
        ):
            self.assertWithin(found["details"][cause][key], value, tolerance)
        self.assertWithin(found["cfo_hz"], 90e3, 300)

    def test_mending_one_cause_gives_the_promised_evm(self):
        faults = {"noise": 0.02, "tx_iq": (0.4, 2), "rx_iq": (0.3, 2), "compression": amplifier(8)}
        found = mclab.analyze(radio(faults).samples())
        for name in faults:
            mended = radio({other: it for other, it in faults.items() if other != name})
            promised = found["details"][name]["mended_evm_db"]
            self.assertWithin(promised, mended.level(mended.samples()), 0.3)

    def test_plain_noise_shows_no_other_cause(self):
        for seed in range(24):
            made = radio(
                {"noise": 0.05}, 1 + seed % 3, 10 * (1 + seed), (6, 12, 24)[seed % 3], seed
            )
            causes = mclab.analyze(made.samples())["causes"]
            self.assertEqual([name for name in causes if causes[name]], ["noise"], seed)

    def test_without_an_offset_the_image_is_at_either_end(self):
        for end in ("tx_iq", "rx_iq"):
            made = radio({"noise": 0.01, end: (0.5, 3)}, cfo=0)
            found = mclab.analyze(made.samples())
            self.assertEqual([found["causes"][name] for name in ("tx_iq", "rx_iq")], [None, None])
            self.assertWithin(found["causes"]["unexplained"], made.levels()[end], 0.3)
            self.assertIn("either end", found["cautions"][0])

    def test_an_overdriven_amplifier_in_one_short_frame(self):
        for seed, (backoff, smoothness, twist) in enumerate([(0, 2, 0), (2, 50, 0), (3, 1, 0.5)]):
            faults = {"noise": 0.01, "compression": amplifier(backoff, smoothness, twist)}
            self.assertSplit(radio(faults, 1, 30, 12, seed))

    def test_wrong_decisions_are_mended_or_not_used(self):
        clipped = self.assertSplit(radio({"noise": 0.01, "compression": amplifier(2, 50)}, mbps=54))
        self.assertGreater(clipped["crc_errors"], 3)
        drowned = self.assertSplit(radio({"noise": 0.28}, 12, 100, 54))
        self.assertEqual((clipped["data_unused"], drowned["data_unused"]), (False, True))

    def test_a_frame_that_was_hit_does_not_spoil_the_others(self):
        made = radio({"noise": 0.01, "tx_iq": (0.3, 1)})
        x = made.samples()
        x[700:2500] += 0.5 * support.white_noise(1800)
        self.assertTrue(self.assertSplit(made, mclab.analyze(x))["frames_left_out"])

    def test_clipping_in_the_receiver_is_told_from_the_transmitters(self):
        made = radio({"noise": 0.005}, taps=np.array([0.8, 0, 0.5j, 0.33]))
        clean = made.samples()
        for place, x in (
            ("receiver", mixtures.amplified(clean, 5, 50)),
            ("converter", np.clip(clean.view(np.float32), -1.5, 1.5).view(np.complex64)),
        ):
            found = mclab.analyze(x)
            self.assertEqual(found["details"]["compression"]["place"], place)
            self.assertWithin(found["causes"]["compression"], made.level(x), 0.4)

    def test_an_echo_within_the_prefix_is_no_fault(self):
        found = mclab.analyze(radio({"noise": 0.01, "isi": {16: 0.3}}).samples())
        self.assertIsNone(found["causes"]["isi"])
        self.assertWithin(found["evm_db"], -41.3, 0.3)

    def test_a_moving_channel_and_bursts_are_not_called_noise(self):
        made = radio({"noise": 0.01})
        x = made.samples()
        time = np.arange(len(x))
        moving = x + 0.025 * np.roll(x, 3) * np.exp(2j * np.pi * time / 2000)
        hit = x + 0.1 * support.white_noise(len(x)) * (time % 1700 < 60)
        hiss = np.fft.ifft(
            np.fft.fft(support.white_noise(len(x))) * (abs(time / len(x) - 0.2) < 0.01)
        )
        for spoilt, part in (
            (moving, "drift_db"),
            (hit, "bursts_db"),
            (x + 0.08 * hiss, "narrow_db"),
        ):
            found = mclab.analyze(spoilt)
            self.assertWithin(found["causes"]["noise"], -40.9, 1.5)
            rest = 10 * np.log10(10 ** (made.level(spoilt) / 10) - 10**-4.09)
            self.assertWithin(found["details"]["unexplained"][part], rest, 1)


class Readings(Case):
    def test_leakage_dc_clock_and_the_limits(self):
        x = radio({}, 3, 1000, 54, cfo=0).samples()
        x = x + 0.2 * (np.abs(x) > 1e-6)
        times = np.arange(len(x)) / (1 + 40e-6)
        near = np.rint(times).astype(int)[:, None] + np.arange(-40, 41)
        offsets = times[:, None] - near
        x = np.sum(x[near % len(x)] * np.sinc(offsets) * np.cos(np.pi * offsets / 82) ** 2, 1)
        x = x * np.exp(2j * np.pi * 60e3 / 20e6 * times) + 0.1j + 0.03 * support.white_noise(len(x))
        found = self.command_json("analyze", *self.saved(x), "--center-frequency", "2.5e9")
        for key, value in (("leakage_dbc", -14), ("dc_dbc", -20), ("clock_ppm", 40)):
            self.assertWithin(found[key], value, 2 if "ppm" in key else 0.2)
        verdicts = {it["name"]: it["verdict"] for it in found["limits"]}
        failed = [name for name, verdict in verdicts.items() if verdict != "pass"]
        self.assertEqual(failed, ["clock error", "carrier leakage"])
        self.assertLessEqual({"EVM at 54 Mb/s", "frequency error"}, verdicts.keys())

    def test_the_curves_are_the_amplifiers_and_the_spectrum_the_oscillators(self):
        faults = {"noise": 0.01, "compression": amplifier(7, 2, 0.2), "phase_noise": (300, 0)}
        found = mclab.analyze(radio(faults, 8, 1400).samples())
        curve = found["details"]["compression"]
        inputs = 10 ** (np.array(curve["input_db"][:10]) / 20)
        gains = mixtures.amplified(inputs, 7, 2, 0.2) / inputs
        measured = 10 ** (np.array(curve["gain_db"]) / 20) * np.exp(
            1j * np.radians(curve["phase_deg"])
        )
        np.testing.assert_allclose(measured[:10] / measured[3], gains / gains[3], atol=0.015)
        spectrum = found["phase_noise_spectrum"]
        offsets = np.array(spectrum["offsets_hz"])
        self.assertTrue(offsets.min() < 5e3 and offsets.max() > 500e3)
        wiener = 10 * np.log10(300 / (2 * np.pi * offsets**2))
        np.testing.assert_allclose(spectrum["dbc_per_hz"], wiener, atol=3)


class Captures(Case):
    def test_the_split_is_the_independent_one_and_correcting_keeps_its_promise(self):
        ranges = {
            "rx_iq": (-36.2, -36.2),
            "compression": (-42, -41),
            "phase_noise": (-41, -41),
            "tx_iq": (-50, -45),
        }
        for rate in (6, 24, 36):
            path, out = self.recording(f"wifi/usrp_{rate}mbps.ci16"), self.folder / "out.sigmf-data"
            found = self.command_json("analyze", path, "--sample-rate", "20e6", "--correct", out)
            causes = found["causes"]
            self.assertWithin(found["evm_db"], -33, 0.5)
            for name, (low, high) in ranges.items():
                self.assertTrue(low - 2.1 < causes[name] < high + 1.2, (rate, name, causes[name]))
            after = self.command_json("analyze", out)
            self.assertWithin(after["evm_db"], found["corrected_evm_db"], 0.2)
            self.assertLess(after["evm_db"], found["evm_db"] - 2)
            self.assertIsNone(after["causes"]["rx_iq"])

    def test_802_11n_frames_show_the_same_receiver(self):
        for rate in ("7.2", "65"):
            path = self.recording(f"wifi-n/usrp_{rate}mbps.ci16")
            found = self.command_json("analyze", path, "--sample-rate", "20e6", "--frame", "wifi-n")
            self.assertEqual(len(found["carriers"]["numbers"]), 56)
            self.assertWithin(found["causes"]["rx_iq"], -36.2, 0.4)


class Outputs(Case):
    def test_correcting_removes_the_receivers_faults_alone(self):
        lanes = mixtures.random_fault(np.random.default_rng(2), "interleaving", -28)
        others = {"noise": 0.01, "tx_iq": (0.2, 1)}
        made = radio({**others, "rx_iq": (0.5, -3), "interleaving": lanes})
        x = 1000 * (made.samples() + 0.05)
        found = mclab.analyze(x)
        self.assertWithin(made.level(found.correct(x)), made.level(radio(others).samples()), 0.3)
        self.assertWithin(made.level(found.correct(x)), found["corrected_evm_db"], 0.3)
        pieces = found.corrected_pieces(np.split(x, [5, 5, 1001]))
        np.testing.assert_array_equal(np.concatenate([*pieces]), found.correct(x))

    def test_the_twin_has_the_measured_evm(self):
        random = np.random.default_rng(3)
        every = {name: mixtures.random_fault(random, name, -30) for name in mixtures.FAULTS}
        every["compression"] = amplifier(8)  # a clipper's errors, like a spur's, spare most bits
        both_ends = {"tx_iq": (0.5, 2), "rx_iq": (0.5, 2)}
        for faults in [{name: every[name]} for name in every if name != "spur"] + [
            both_ends,
            every,
        ]:
            with self.subTest([*faults]):
                found = mclab.analyze(radio({"noise": 0.02, **faults}).samples())
                self.assertWithin(evm_by_ber(found.twin(), 4096), found["equalized_evm_db"], 1)

    def test_the_twins_file_runs_and_keeps_its_snr_for_any_constellation(self):
        twin = self.folder / "twin.toml"
        made = radio({"noise": 0.06, "spur": (0.02, 3.3e6)})
        found = self.command_json("analyze", *self.saved(made.samples()), "--twin", twin)
        sparse, dense = self.command_json("ber", twin, "--qam", "16,256", "--max-bits", "1e5")[
            "points"
        ]
        self.assertEqual(sparse["errors"], 0)
        self.assertGreater(dense["ber"], 0.005)
        self.assertIn("tone_at = 10.5", twin.read_text())
        self.assertWithin(found["details"]["spur"]["frequencies_hz"][0], 3.39e6, 500)

    def test_the_report_is_one_page_in_which_names_stay_text(self):
        name, page = '<img src=x onerror="a"> & $b.npy', self.folder / "page.html"
        x = radio({"noise": 0.02, "compression": amplifier(8)}).samples()
        status, table, _ = self.command("analyze", *self.saved(x, name), "--report", page)
        self.assertEqual(status, 0)
        self.assertLess(table.index("compression"), table.index("noise"))
        text = page.read_text()
        self.assertIn(html.escape(name), text)
        self.assertEqual((text.count("<img"), text.count('src="data:image/png')), (1, 1))
        self.assertNotIn("http", text.partition("base64")[0] + text.rpartition('">')[2])

    def test_bad_requests_are_refused_and_lose_nothing(self):
        source = self.saved(radio({"noise": 0.02}, 1).samples())
        self.assertRefused("would replace the input", "analyze", *source, "--correct", source[0])
        self.assertRefused("the same file", "analyze", *source, "--twin", "a", "--report", "a")
        self.assertRefused("no folder", "analyze", *source, "--twin", self.folder / "no/twin.toml")
        self.assertRefused("from 1 to 1", "analyze", *source, "--sender", "2")
        self.assertRefused("no frame", "analyze", *self.saved(support.white_noise(9000)))


class OtherSignals(Case):
    def through(self, x, **faults):
        """With unit power, an offset, and these faults of the receiver."""
        x = np.pad(x / np.sqrt(np.mean(np.abs(x[x != 0]) ** 2)), 300)
        x = np.convolve(x, [0.9, 0.3j, -0.2])[: len(x)] * np.exp(
            2j * np.pi * 0.003 * np.arange(len(x))
        )
        return mixtures.imbalanced(x + 0.02 * support.white_noise(len(x)), *faults["rx_iq"])

    def assertImage(self, found, n_frames):
        self.assertEqual([found["frames"], len(found["senders"])], [n_frames, 1])
        self.assertEqual([name for name, it in found["causes"].items() if it], ["noise", "rx_iq"])
        in_band = 10 * np.log10(0.02**2 * len(found["carriers"]["numbers"]) / found["fft_size"])
        self.assertWithin(found["causes"]["noise"] + found["power_db"], in_band, 0.4)
        self.assertWithin(found["details"]["rx_iq"]["gain_db"], 0.4, 0.05)

    def test_gnu_radios_transmitter_at_each_constellation(self):
        data = np.random.default_rng(1).integers(0, 256, 8 * 100)
        for bits in (1, 2, 3):
            graph, sink = gr.top_block(), blocks.vector_sink_c()
            tagger = blocks.stream_to_tagged_stream(1, 1, 100, "packet_length")
            graph.connect(support.source_of(data), tagger, digital.ofdm_tx(bps_payload=bits), sink)
            graph.run()
            with self.subTest(bits=bits):
                x = self.through(np.array(sink.data()), rx_iq=(0.4, 2))
                self.assertImage(
                    self.command_json("analyze", *self.saved(x), "--signal", "ofdm_tx"), 8
                )

    def test_a_signal_of_the_users_own(self):
        random = np.random.default_rng(1)
        carriers, pilots = np.r_[-100:0, 1:101], [-80, -30, 30, 80]
        rows = np.zeros((5, 11, 256), complex)
        rows[..., carriers] = (
            (2 * random.integers(8, size=(5, 11, 200, 2)) - 7) @ [1, 1j] / 42**0.5
        )
        rows[:, 1::2, pilots], rows[:, 2::2, pilots] = [1, 1j, 1, -1], [-1, 1, 1j, 1]
        rows[:, 0, carriers] = known = random.choice([-1, 1], 200)
        x = np.fft.ifft(rows)
        text = f"""fft = 256\r\nprefix = 32\r\ndata_carriers = "-100:-1, 1:100"\r
            pilot_carriers = {pilots}\r\npilots = [[1, "1j", 1, -1], [-1, 1, [0, 1], 1]]\r
            known = {json.dumps(known.tolist())}\r\nconstellation = [16, "64-QAM", 256]\r\n"""
        x = self.through(np.concatenate([x[..., -32:], x], -1).ravel(), rx_iq=(0.4, 2))
        self.assertImage(mclab.analyze(x, self.write("own.toml", text.encode("utf-16")), 1e6), 5)
        for old, new, words in (
            ("prefix", "prefx", "did you mean 'prefix'"),
            ("1:100", "1:101", "has 200 values; give 201"),
            ('"64-QAM"', '"apsk"', "unknown constellation"),
            ('"1j", ', "", "pilots needs 4 values"),
            ("fft", "version = 2\nfft", "reads up to 1"),
        ):
            bad = self.write("bad.toml", text.replace(old, new))
            self.assertRefused(words, "analyze", *self.saved(x), "--signal", bad)

    def test_lab_frames_of_any_shape(self):
        for shape in ({"qam": "16"}, {"fft_size": 1024, "prefix": 64, "qam": "8x4", "code": "1/2"}):
            frame = mclab.frame_format("lab", data_symbols=12, **shape)
            length = 6600 if len(shape) == 1 else 88000
            x = self.through(support.sent(mclab.burst_transmitter(frame), length), rx_iq=(0.4, 2))
            self.assertImage(mclab.analyze(x, frame, 1e6), 3)


class Block(Case):
    def test_it_reports_each_interval_of_a_file(self):
        x = np.concatenate([radio({"noise": noise}, 4).samples() for noise in (0.01, 0.04)])
        block, store = (
            mclab.analyzer(mclab.frame_format("wifi"), 20e6, len(x) / 40e6, False),
            blocks.message_debug(),
        )
        graph = gr.top_block()
        graph.connect(support.source_of(x, repeat=True), block)
        graph.msg_connect(block, "report", store, "store")
        with support.running(graph):
            support.wait_until(lambda: store.num_messages() >= 2)
        for number, level in enumerate((-40.9, -28.9)):
            report = support.pmt.to_python(store.get_message(number))
            self.assertEqual((report["frames"], report["rank"]), (4, 0))
            self.assertWithin(report["causes"]["noise"], level, 0.3)

    def test_live_it_skips_samples_and_keeps_the_lanes_in_step(self):
        lanes = mixtures.random_fault(np.random.default_rng(2), "interleaving", -28)
        made = radio({"noise": 0.01, "interleaving": lanes})
        x, n_periods = made.samples(), 1500
        block, graph = mclab.analyzer(mclab.frame_format("wifi"), 20e6, 1000), gr.top_block()
        graph.connect(support.source_of(x, repeat=True), blocks.head(8, n_periods * len(x)), block)
        graph.run()
        (report,) = block.reports()
        self.assertSplit(made, report)
        self.assertGreater(report["frames"], 500)


if __name__ == "__main__":
    support.main()
