import csv

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab
from scipy import signal

import support

RAW = ("--format", "ci16_le", "--sample-rate", 20e6)


class RealCaptures(support.TestCase):
    def frames(self, *arguments):
        return self.command_json("rx", *arguments, "--frame", "wifi")["frames"]

    def test_every_frame_decodes(self):
        for rate, count in ((6, 20), (24, 19), (36, 18)):
            path = self.recording(f"wifi/usrp_{rate}mbps.ci16")
            listed = list(csv.DictReader(path.with_suffix(".packets.csv").read_text().splitlines()))
            frames = self.frames(path, *RAW, "--plot", self.folder / "rx.png")
            self.assertEqual((len(frames), len(listed)), (count, count))
            for frame, row in zip(frames, listed):
                self.assertEqual(
                    [frame[key] for key in ("crc_ok", "rate_mbps", "bytes")],
                    [True, int(row["lsig_mbps"]), int(row["lsig_bytes"])],
                )
                self.assertWithin(frame["cfo_hz"], 1e3 * float(row["cfo_khz"]), 2e3)
                self.assertWithin(frame["start"], int(row["stf_start"]), 3)

    def test_the_48_mbps_capture_pins_64_qam(self):
        frames = self.frames(self.recording("wifi/usrp_48mbps.ci16"), *RAW)
        self.assertEqual([frame["crc_ok"] for frame in frames], [True] * 17)
        self.assertIn(48, [frame["rate_mbps"] for frame in frames])

    def test_both_ends_agree_with_an_independent_transmitter_at_every_rate(self):
        path, payload = self.recording("../cases/eight_rates.ci16"), bytes(range(100))
        frames, x = (
            self.frames(path, *RAW, "--payloads"),
            mclab.open_recording(path, "ci16_le").read(),
        )
        self.assertEqual([frame["rate_mbps"] for frame in frames], [6, 9, 12, 18, 24, 36, 48, 54])
        for frame in frames:
            self.assertEqual((frame["crc_ok"], frame["payload"]), (True, payload.hex()))
            sender = mclab.core.burst_transmitter(
                mclab.frame_format("wifi", rate_mbps=frame["rate_mbps"])
            )
            # The scrambler's state changes with each frame, and one of its 127 is the file's.
            ours = np.array([sender.frame(payload) for _ in range(127)])
            theirs = x[frame["start"] :][: ours.shape[1]]
            ours *= np.linalg.norm(theirs) / np.linalg.norm(ours, axis=1, keepdims=True)
            self.assertLess(min(support.decibels(one - theirs, theirs) for one in ours), -60)

    def test_frames_lost_to_mismatch_come_back(self):
        impaired = self.folder / "impaired.sigmf-data"
        self.command_json(
            "impair",
            self.recording("wifi/usrp_36mbps.ci16"),
            *RAW,
            "--adc",
            "random",
            "--adc-level",
            25,
            "-o",
            impaired,
        )
        self.assertLess(
            sum(frame["crc_ok"] and frame["rate_mbps"] == 36 for frame in self.frames(impaired)), 3
        )
        self.assertEqual(
            [frame["crc_ok"] for frame in self.frames(impaired, "--lanes", 8)], [True] * 18
        )

    def test_a_faster_recording_with_echoes_and_an_offset_decodes(self):
        x = mclab.open_recording(self.recording("wifi/usrp_6mbps.ci16"), "ci16_le").read()
        np.save(self.folder / "fast.npy", np.tile(signal.resample_poly(x, 5, 4), 9))
        flags = "--sample-rate 25e6 --channel HIPERLAN2_B --cfo 200e3 --snr 20".split()
        self.command_json(
            "impair", self.folder / "fast.npy", *flags, "-o", self.folder / "air.sigmf-data"
        )
        frames = self.frames(self.folder / "air.sigmf-data")
        self.assertEqual([frame["crc_ok"] for frame in frames], [True] * 180)
        self.assertWithin(np.median([frame["cfo_hz"] for frame in frames]), 165e3, 2e3)


class Commands(support.TestCase):
    def test_impair_applies_each_stage_in_place(self):
        x, paths = support.white_noise(5000), [self.folder / name for name in ("in.npy", "out.npy")]
        np.save(paths[0], x)
        self.command_json(
            "impair",
            paths[0],
            "-o",
            paths[1],
            *"--sample-rate 1e3 --ibo 0 --cfo 10 --adc-gain 0.1,0,-0.2".split(),
        )
        limit, n = np.sqrt(np.mean(abs(x) ** 2)), np.arange(len(x))
        expected = (
            x
            * np.minimum(1, limit / abs(x))
            * np.exp(0.02j * np.pi * n)
            * np.array([1.1, 1, 0.8])[n % 3]
        )
        np.testing.assert_allclose(np.load(paths[1]), expected, atol=1e-4)
        self.assertRefused("sample rate", "impair", paths[0], "-o", paths[1], "--cfo", 10)
        self.assertRefused("one value", "impair", paths[0], "-o", paths[1], "--snr", "3,4")
        self.assertRefused("--frame-rate", "rx", paths[0], "--sample-rate", 1e6)

    def test_bit_errors_are_counted_exactly(self):
        x = mclab.core.burst_transmitter().frame()
        symbol = x[160 + 80 * (8 + 3 + 5) :][:80]
        bins = np.fft.fft(symbol[16:])
        bins[[1, 2, 3]] *= -1  # three QPSK points
        symbol[:] = np.fft.ifft(bins)[np.arange(-16, 64)]
        (frame,) = mclab.core.burst_receiver().process(x)
        self.assertEqual((frame["crc_ok"], frame["errors"]), (False, 6))

    def test_an_unknown_kind_is_refused_and_an_idle_setting_is_named(self):
        makers = (mclab.burst_receiver, mclab.burst_transmitter)
        for make in (*makers, mclab.core.burst_receiver, mclab.core.burst_transmitter):
            with self.assertRaisesRegex(ValueError, "frame must be lab.* wifi.*not 'lte'"):
                make(mclab.frame_format("lte"))
        np.save(path := self.folder / "noise.npy", support.white_noise(1000))
        self.assertRefused("lte", "rx", path, "--frame", "lte")
        flags = ("rx", path, "--sample-rate", 20e6, "--cp", 16)
        self.assertIn("--cp has no effect with --frame wifi", self.command(*flags)[2])
        self.assertNotIn("no effect", self.command(*flags, "--frame", "lab")[2])

    def test_grc_offers_the_kinds_of_the_table(self):
        for name in ("mclab_burst_receiver", "mclab_burst_transmitter"):
            block = support.grc_platform().make_flow_graph().new_block(name)
            self.assertEqual(list(block.params["kind"].options), list(mclab.core.frame_kinds()))

    def test_the_lab_frames_training_removes_mismatch(self):
        clean, impaired = self.folder / "clean.npy", self.folder / "impaired.sigmf-data"
        np.save(clean, support.sent(mclab.burst_transmitter(mclab.frame_format(qam=16)), 400000))
        self.command_json(
            "impair",
            clean,
            "-o",
            impaired,
            *"--sample-rate 1e6 --cfo 7e3 --snr 25 --adc ponnuru".split(),
        )
        plain, corrected = (
            self.command_json("rx", impaired, "--frame", "lab", "--qam", 16, *more)["counts"]
            for more in ((), ("--lanes", 8))
        )
        self.assertGreater(plain["bit_errors"], 30)
        self.assertEqual((corrected["frames"], corrected["bit_errors"]), (43, 0))


class Blocks(support.TestCase):
    def test_a_pdu_comes_back_as_a_pdu(self):
        frame, payload = mclab.frame_format("wifi", rate_mbps=48), list(range(200))
        graph, store = gr.top_block(), blocks.message_debug()
        transmitter, receiver = mclab.burst_transmitter(
            frame, test_frames=False
        ), mclab.burst_receiver(frame)
        graph.connect(transmitter, mclab.awgn(30, 1, 0.04), receiver)
        graph.msg_connect(receiver, "frames", store, "store")
        with support.running(graph):
            for message in (pmt.PMT_T, pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(200, payload))):
                transmitter.to_basic_block()._post(pmt.intern("payload"), message)
            support.wait_until(store.num_messages)
        facts, received = pmt.to_python(pmt.car(store.get_message(0))), pmt.u8vector_elements(
            pmt.cdr(store.get_message(0))
        )
        self.assertEqual(
            (facts["crc_ok"], facts["rate_mbps"], len(facts["channel"]), list(received)),
            (True, 48, 52, payload),
        )

    def test_a_restarted_transmitter_loses_nothing(self):
        x = support.sent(mclab.burst_transmitter(gap=0), 3 * (160 + 80 * (8 + 3 + 100)))
        receiver = mclab.burst_receiver()
        support.run(receiver, np.tile(x, 2) + 0.01 * support.white_noise(2 * len(x)))
        self.assertEqual(
            [receiver.counts()[key] for key in ("frames", "lost", "bit_errors")], [6, 0, 0]
        )

    def test_an_overflow_or_a_retune_loses_a_frame_and_no_bits(self):
        length = 160 + 80 * (8 + 3 + 100)
        x = support.sent(mclab.burst_transmitter(gap=0), 8 * length)
        self.assertLessEqual(abs(x).max(), 0.95)
        place = 3 * length + 4000
        x = np.delete(x, slice(place, place + 160)) + 0.01 * support.white_noise(len(x) - 160)
        for key, piece in (("rx_time", 7), ("rx_time", 100000), ("rx_freq", 100000)):
            tag = gr.tag_utils.python_to_tag((place, pmt.intern(key), pmt.PMT_T, pmt.PMT_F))
            graph, receiver, probe = (
                gr.top_block(),
                mclab.burst_receiver(),
                mclab.ber_probe(packed=True),
            )
            graph.connect(blocks.vector_source_c(x, False, 1, [tag]), receiver)
            (points, _), (payloads, _) = support.connect_sinks(graph, receiver)
            graph.connect((receiver, 1), probe)
            graph.run(piece)
            self.assertEqual(
                [receiver.counts()[key] for key in ("frames", "lost", "bit_errors")], [7, 1, 0]
            )
            self.assertEqual(
                [probe.report()[key] for key in ("errors", "slips", "locked")], [0, 1, True]
            )
            self.assertEqual(
                [tag.offset for tag in payloads.tags()], list(range(0, 7 * 1196, 1196))
            )
            self.assertEqual(len(points.data()), 7 * 4800)


if __name__ == "__main__":
    support.main()
