"""The 802.11 receiver as its users meet it: lost frames, 802.11n, hints and exports."""

import json
import os
import subprocess
import tracemalloc

import numpy as np
import pmt
from gnuradio import blocks, gr, mclab
from scipy import signal

import support
import wifi_frames as wifi

RAW = ("--format", "ci16_le", "--sample-rate", 20e6)
SENDER = "02:00:00:00:00:2a"


def packet(n_bytes, seed=1):
    """A data frame from SENDER, with its CRC."""
    head = bytes.fromhex(f"08000000 ffffffffffff {SENDER.replace(':', '')} 020000000001 0000")
    return wifi.with_crc(head + np.random.default_rng(seed).bytes(n_bytes - 28))


def decode(x, kind="wifi-n"):
    receiver = mclab.core.burst_receiver(mclab.frame_format(kind))
    return receiver.process(x) + receiver.finish(), receiver.counts()


def good(frames):
    return [frame["payload"] for frame in frames if frame["crc_ok"]]


def tshark(path, *fields):
    command = ["tshark", "-n", "-r", path, "-o", "wlan.check_checksum:TRUE", "-T", "fields"]
    command += [word for field in fields for word in ("-e", field)]
    lines = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return [line.split("\t") for line in lines.splitlines()]


class LostFrames(support.TestCase):
    def test_the_cases(self):
        for name, expected in (
            ("tx_leakage", [10, 0]),
            ("cut_short", [2, 1]),
            ("offset_700k", [3, 0]),
        ):
            counts = self.command_json("rx", self.recording(f"../cases/{name}.ci16"), *RAW)[
                "counts"
            ]
            self.assertEqual(
                [counts[key] for key in ("frames", "lost", "crc_errors")], [*expected, 0]
            )
        for name in ("rate_low", "segments"):
            frames = self.command_json("rx", self.recording(f"../cases/{name}.sigmf-meta"))[
                "frames"
            ]
            self.assertEqual([frame["crc_ok"] for frame in frames], [True] * 3)

    def test_leakage_and_dc_are_told_apart_at_any_offset(self):
        frames = [wifi.legacy(packet(400, seed), 54, seed) for seed in range(1, 7)]
        for cfo in np.array([0, 3, 20, -100, 156, 230, -312.5, 470, 625, -900]) * 1e3 / 20e6:
            leaking = [frame + 10 ** (-15 / 20) * 1j**n for n, frame in enumerate(frames)]
            found = decode(wifi.on_air(leaking, 30, cfo) + (0.4 - 0.3j))[0]
            self.assertEqual(len(good(found)), 6, cfo)
            self.assertLess(np.mean([frame["evm_db"] for frame in found]), -28, cfo)

    def test_a_frame_within_the_announced_time_of_another_is_found(self):
        data = packet(100)
        skipped = wifi.mixed(data, 7, announced=3000)
        overrun = 0.1 * wifi.legacy(packet(1000), 6)
        strong = wifi.legacy(data, 24)
        overrun[3000:][: len(strong)] += strong
        frames, counts = decode(wifi.on_air([skipped, strong, overrun]), "wifi")
        self.assertEqual(good(frames), [data[:-4]] * 2)
        self.assertEqual((counts["skipped_n"], counts["lost"] + counts["crc_errors"]), (1, 1))

    def test_each_way_to_fail_is_counted_apart(self):
        whole = wifi.legacy(packet(300), 12)
        bad_header, bad_data = whole.copy(), whole.copy()
        bad_header[320:400] = wifi.legacy(packet(300), 48)[560:640]
        bad_data[800:880] = whole[720:800]
        counts = decode(wifi.on_air([whole, bad_header, bad_data, whole])[:-900])[1]
        expected = dict(preambles=4, bad_headers=1, frames=2, crc_errors=1, lost=1, skipped=0)
        self.assertEqual({key: counts[key] for key in expected}, expected)

    def test_it_is_within_a_decibel_of_a_receiver_that_knows_everything(self):
        # That one loses a tenth of these frames at 1 dB less, by `./dev check sensitivity`.
        for rate, snr_db in ((6, 0.8), (54, 18.2)):
            frames = decode(wifi.on_air([wifi.legacy(packet(1000), rate)] * 60, snr_db, 0.003))[0]
            self.assertGreaterEqual(len(good(frames)), 54)

    def test_the_block_loses_no_end_with_only_its_messages_connected(self):
        x = wifi.on_air([wifi.legacy(packet(40), 36)] * 19, gap=20)[:-100]
        for piece in [97, 4096, 10**6] * 10:  # the end must not depend on which thread is first
            graph, frames, counts = gr.top_block(), blocks.message_debug(), blocks.message_debug()
            receiver = mclab.burst_receiver(mclab.frame_format("wifi"))
            graph.connect(blocks.vector_source_c(x), receiver)
            graph.msg_connect(receiver, "frames", frames, "store")
            graph.msg_connect(receiver, "counts", counts, "store")
            graph.run(piece)
            self.assertEqual((frames.num_messages(), counts.num_messages()), (18, 1))
            self.assertEqual(receiver.counts()["lost"], 1)

    def test_the_block_reports_counts_while_nothing_decodes(self):
        graph, store = gr.top_block(), blocks.message_debug()
        receiver = mclab.burst_receiver(mclab.frame_format("wifi"))
        x = wifi.on_air([wifi.mixed(packet(40), 0)])
        graph.connect(blocks.vector_source_c(x, True), receiver)
        graph.msg_connect(receiver, "counts", store, "store")
        with support.running(graph):
            support.wait_until(store.num_messages)
        counts = pmt.to_python(pmt.car(store.get_message(0)))
        self.assertTrue(counts["preambles"] >= counts["skipped_n"] > counts["frames"] == 0)

    def test_memory_stays_flat(self):
        x, peaks = wifi.on_air([wifi.legacy(packet(1500), 54)] * 100), []
        for n in (3, 12):
            np.tile(x, n).tofile(path := self.folder / f"{n}.cf32")
            tracemalloc.start()
            self.command("rx", path, "--sample-rate", 20e6, "--pcap", os.devnull)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        self.assertLess(peaks[1] - peaks[0], 900 * 1500)  # less than the added payloads


class MixedFormat(support.TestCase):
    def test_every_frame_of_the_real_captures_decodes(self):
        for name, rate, counts in (
            ("6.5", 6.5, (9, 9)),
            ("7.2", 7.2, (9, 8)),
            ("39", 39, (9, 9)),
            ("65", 65, (10, 9)),
        ):
            path = self.recording(f"wifi-n/usrp_{name}mbps.ci16")
            frames = self.command_json("rx", path, *RAW, "--frame", "wifi-n")["frames"]
            self.assertEqual([frame["crc_ok"] for frame in frames], [True] * sum(counts))
            self.assertEqual([f["rate_mbps"] for f in frames if "mcs" in f], [rate] * counts[0])
            legacy = self.command_json("rx", path, *RAW)
            self.assertEqual((legacy["counts"]["skipped"], len(legacy["frames"])), counts)
            self.assertEqual([hint["flag"] for hint in legacy["hints"]], ["--frame wifi-n"])

    def test_both_ends_agree_with_an_independent_transmitter(self):
        rates = [6.5, 13, 19.5, 26, 39, 52, 58.5, 65]
        for mcs, short in np.ndindex(8, 2):
            data = packet(150 + 37 * mcs)
            theirs = wifi.mixed(data, mcs, short, state=64)
            sender = mclab.core.burst_transmitter(mclab.frame_format("wifi-n"), mcs, bool(short))
            ours = [sender.frame(data[:-4]) / 0.2 for _ in range(127)]  # one has that scrambler
            self.assertLess(min(support.decibels(one - theirs, theirs) for one in ours), -100)
            echoed = np.convolve(theirs, [0.8, 0.4j, 0, -0.3])
            (frame,) = decode(wifi.on_air([echoed], cfo=-0.008))[0]
            self.assertEqual(
                [frame[key] for key in ("crc_ok", "payload", "mcs", "short_guard", "rate_mbps")],
                [True, data[:-4], mcs, short, round(rates[mcs] * (1 + short / 9), 1)],
            )

    def test_an_aggregate_gives_its_packets_despite_a_broken_one(self):
        packets = [packet(n, n) for n in (1500, 41, 1502, 4095, 203)] * 6
        data = bytearray(wifi.aggregate([packets[0], b"", b"", *packets[1:]]))
        data[1504 + 8 + 2] ^= 1  # the second one's delimiter
        data[2000] ^= 1  # the third one's payload
        frames, counts = decode(wifi.on_air([wifi.mixed(bytes(data), 7, True, True)]))
        self.assertEqual(good(frames), [p[:-4] for p in packets[:1] + packets[3:]])
        self.assertEqual((counts["preambles"], counts["crc_errors"]), (1, 2))
        self.assertEqual([frame["packet"] for frame in frames], list(range(30)))

    def test_other_kinds_are_counted_by_kind(self):
        data = packet(100)
        frames = [wifi.mixed(data, 1, flipped=[bit]) for bit in (7, 3, 28, 30, 32)]
        ac, ax = wifi.mixed(data, 1), wifi.legacy(data, 6)
        ac[400:480] = ax[400:480]
        ax[400:480] = ax[320:400]
        counts = decode(wifi.on_air([*frames, ac, ax, wifi.legacy(data, 6)]))[1]
        kinds = dict(n_40_mhz=1, n_streams=2, n_ldpc=1, n_sounding=1, ac=1, ax=1)
        self.assertEqual({key[8:]: n for key, n in counts.items() if "skipped_" in key}, kinds)
        self.assertEqual([counts[key] for key in ("preambles", "skipped", "frames")], [8, 7, 1])

    def test_the_blocks_carry_it(self):
        frame = mclab.frame_format("wifi-n", test_bytes=50)
        x = support.sent(mclab.burst_transmitter(frame, mcs=5, short_guard=True), 3500)
        receiver = mclab.burst_receiver(frame)
        support.run(receiver, x + 0.002 * support.white_noise(len(x)))
        self.assertEqual([receiver.counts()[key] for key in ("frames", "crc_errors")], [3, 0])
        self.assertEqual(decode(x)[0][0]["rate_mbps"], 57.8)
        for kind, mcs, words in (("wifi-n", 8, "mcs must"), ("wifi", 1, "no setting 'mcs'")):
            with self.assertRaisesRegex(ValueError, words):
                mclab.burst_transmitter(mclab.frame_format(kind), mcs=mcs)


class Hints(support.TestCase):
    clean = wifi.on_air([wifi.legacy(packet(200, seed), 24, seed) for seed in (1, 2, 3)], 30, 0.002)

    def stored(self, x, dtype="<f4", scale=1.0, zero=0):
        rails = x.astype(np.complex64).view(np.float32) * scale + zero
        return self.write("samples.bin", rails.astype(dtype).tobytes())

    def hints(self, x, rate=20e6):
        found = self.command_json(
            "rx", self.stored(x), "--format", "cf32_le", "--sample-rate", rate
        )
        return [hint["cause"] for hint in found["hints"]]

    def assertMended(self, flags, *arguments):
        """The hints name just these flags, which mend it, as --auto does."""
        hinted = " ".join(
            hint["flag"] or "?" for hint in self.command_json("rx", *arguments)["hints"]
        )
        self.assertEqual(hinted, flags)
        for more in (flags.split(), ["--auto"]):
            frames = self.command_json("rx", *arguments, *more)["frames"]
            self.assertEqual([frame["crc_ok"] for frame in frames], [True] * 3)

    def test_the_cases(self):
        self.assertMended("--swap-iq", self.recording("../cases/swapped.ci16"), *RAW)
        path = self.recording("../cases/off_centre.ci16")
        self.assertMended("--offset 10e6", path, *RAW[:3], 40e6)
        self.assertMended("--sample-rate 40e6 --offset 10e6", path, *RAW)
        self.assertEqual(self.command_json("rx", path.with_name("plain.ci16"), *RAW)["hints"], [])

    def test_several_faults_at_once(self):
        x = signal.resample_poly(self.clean, 192, 125)
        x = (x * np.exp(-2j * np.pi * 5 / 30.72 * np.arange(len(x)))).conj()
        flags = "--format ci16_be --swap-iq --sample-rate 30.72e6 --offset -5e6"
        self.assertMended(flags, self.stored(x, ">i2", 3000), *RAW)

    def test_a_rate_that_cannot_be_right_is_refused_with_the_right_one(self):
        flags = (self.stored(self.clean), "--format", "cf32_le", "--sample-rate", 2e6)
        self.assertRefused("decode with --sample-rate 20e6", "rx", *flags)
        self.assertEqual(self.command_json("rx", *flags, "--auto")["counts"]["frames"], 3)

    def test_a_wrong_format(self):
        self.assertMended("--format cf32_le", self.stored(self.clean), *RAW)
        self.assertMended("--format cu8", self.stored(self.clean, "u1", 30, 128), "--format", "ci8")

    def test_another_kind_of_frame(self):
        sender = mclab.core.burst_transmitter(mclab.frame_format(qam=16, code="3/4"))
        path = self.stored(wifi.on_air([5 * sender.frame() for _ in range(3)]), "<i2", 3000)
        self.assertMended("--frame lab --qam 16 --code 3/4", path, *RAW)
        self.assertMended(
            "--frame wifi-n", self.stored(self.clean, "<i2", 3000), *RAW, "--frame", "lab"
        )

    def test_causes_that_no_flag_mends(self):
        frames = [wifi.legacy(packet(500), 54)] * 5
        rails = wifi.on_air(frames).view(np.float32)
        self.assertEqual(self.hints(rails.clip(-0.8, 0.8).view(np.complex64)), ["clipping"])
        self.assertEqual(self.hints(wifi.on_air(frames, 12)), ["weak"])
        self.assertEqual(self.hints(np.round(0.35 * wifi.on_air(frames))), ["weak"])
        self.assertEqual(self.hints(support.white_noise(30000)), ["weak"])
        chips = np.outer(1 - 2.0 * support.random_bits(300), [1, -1, 1, 1, -1, 1, 1, 1, -1, -1, -1])
        barker = wifi.on_air([signal.resample_poly(chips.ravel(), 20, 11)], 10, 0.002, gap=3000)
        self.assertEqual(self.hints(barker), ["802.11b"])
        self.assertEqual(
            self.hints(wifi.on_air([support.white_noise(9000, 5)], gap=9000)), ["unknown"]
        )


class Exports(support.TestCase):
    def setUp(self):
        spoilt = packet(90)[:-1] + b"?"
        self.frames = [
            wifi.legacy(packet(100), 54),
            wifi.legacy(spoilt, 9),
            wifi.mixed(wifi.aggregate([packet(61), packet(70)]), 4, True, True),
        ]
        self.starts = (
            200 + np.cumsum([0, *(len(frame) + 200 for frame in self.frames[:2])])[[0, 1, 2, 2]]
        )
        self.x = wifi.on_air([np.convolve(frame, [1, 0.5])[:-1] for frame in self.frames], 45)
        self.x.tofile(self.folder / "air.sigmf-data")
        capture = {"core:frequency": 5.18e9, "core:datetime": "2020-01-01T00:00:01.5Z"}
        meta = {
            "global": {"core:datatype": "cf32_le", "core:sample_rate": 20e6},
            "captures": [capture],
            "annotations": [{"core:sample_start": 7, "core:label": "mine"}],
        }
        self.rx = ("rx", self.write("air.sigmf-meta", json.dumps(meta)), "--frame", "wifi-n")

    def test_wireshark_reads_rates_times_addresses_and_checksums(self):
        self.command_json(*self.rx, "--pcap", path := self.folder / "frames.pcap")
        fields = "wlan_radio.data_rate wlan.ta wlan.fcs.status wlan_radio.channel frame.time_epoch"
        rates, senders, checks, channels, times = zip(*tshark(path, *fields.split()))
        np.testing.assert_allclose(list(map(float, rates)), [54, 9, 43.3, 43.3], atol=0.05)
        self.assertEqual((set(senders), checks, set(channels)), ({SENDER}, tuple("1011"), {"36"}))
        self.assertEqual(list(times), [f"1577836801.{500000000 + 50 * n}" for n in self.starts])
        self.assertRefused("802.11", *self.rx, "--frame", "lab", "--pcap", path)
        self.assertRefused("input", *self.rx, "--pcap", self.folder / "air.sigmf-data")

    def test_the_sink_writes_a_file_and_never_waits_for_a_pipe(self):
        def run(sink):
            graph, receiver = gr.top_block(), mclab.burst_receiver(mclab.frame_format("wifi-n"))
            graph.connect(blocks.vector_source_c(self.x), receiver)
            graph.msg_connect(receiver, "frames", sink, "frames")
            graph.run()

        run(mclab.pcap_sink(path := self.folder / "frames.pcap", 2.437e9))
        rows = tshark(path, "wlan.fcs.status", "wlan_radio.channel", "frame.time_relative")
        times = (self.starts - 200) / 20e6
        self.assertEqual(rows, [[ok, "6", f"{time:.9f}"] for ok, time in zip("1011", times)])
        os.mkfifo(pipe := self.folder / "pipe")
        run(sink := mclab.pcap_sink(pipe, 2.437e9))
        self.assertEqual(sink.dropped, 4)
        with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb", 0) as reader:
            run(sink)
            self.assertEqual(len(reader.read()), path.stat().st_size)

    def test_the_channel_state_is_the_channels(self):
        for name in ("state.npy", "state.npz"):
            self.command_json(*self.rx, "--csi", self.folder / name)
            state = np.load(self.folder / name)
            self.assertEqual(list(state["sender"]), [SENDER, "", SENDER, SENDER])
            np.testing.assert_allclose(state["time"], self.starts / 20e6)
            np.testing.assert_allclose(state["level_db"], 1.5, atol=0.2)
        gains = abs(1 + 0.5 * np.exp(-2j * np.pi * state["carriers"] / 64))
        np.testing.assert_allclose(abs(state["channel"][2]), gains * np.sqrt(64 / 56), atol=0.03)
        self.assertEqual(list(np.flatnonzero(np.isnan(state["channel"][0]))), [0, 1, 54, 55])

    def test_annotations_mark_the_frames(self):
        self.command_json(*self.rx, "--annotate", path := self.folder / "marked.sigmf-meta")
        mine, *marks = json.loads(path.read_text())["annotations"]
        self.assertEqual([mark["core:sample_start"] for mark in marks], list(self.starts))
        self.assertEqual(
            [mark["core:sample_count"] for mark in marks[:3]], list(map(len, self.frames))
        )
        self.assertEqual(
            [mine["core:label"], marks[1]["core:label"]], ["mine", "802.11a/g 9 Mb/s, bad CRC"]
        )
        self.assertWithin(marks[0]["core:freq_upper_edge"], 5.18e9 + 8.28e6, 1e4)
        np.testing.assert_array_equal(mclab.open_recording(path).read(), self.x)
        self.assertRefused("input", *self.rx, "--annotate", self.rx[1])


if __name__ == "__main__":
    support.main()
