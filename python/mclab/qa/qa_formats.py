"""Files as instruments and programs write them. Each is made here, by its own writer if we can."""

import hashlib
import json
import struct
import tarfile
import warnings
import zipfile

import h5py
import numpy as np
import pmt
import soundfile
from gnuradio import blocks, gr
from gnuradio.mclab import open_recording
from gnuradio.mclab.files.formats import clues
from gnuradio.mclab.files.text import parse_number
from hypothesis import given
from hypothesis import strategies as st
from scipy import io

import support

CODES = np.round(1500 * np.cos(0.6516 * np.arange(256) - 1.1))
IQ = np.round(100 * support.white_noise(300))
RAILS = IQ.view(np.float32).reshape(-1, 2)


class Reading(support.TestCase):
    def assertReads(self, path, samples, rate=None, **options):
        """Without a warning, and the same in small pieces."""
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            recording = open_recording(path, **options)
        np.testing.assert_array_equal(recording.read(), samples)
        np.testing.assert_array_equal(np.concatenate(list(recording.pieces(37))), samples)
        self.assertEqual((recording.length, recording.sample_rate), (len(samples), rate))
        return recording

    def assertAsks(self, words, path, **options):
        with self.assertRaisesRegex(ValueError, words):
            open_recording(path, **options)

    def assertWarnsAndReads(self, words, path, samples):
        with self.assertWarnsRegex(UserWarning, words):
            np.testing.assert_array_equal(open_recording(path).read(), samples)


class Raw(Reading):
    def test_the_name_gives_the_type_the_rate_and_the_frequency(self):
        small = np.clip(RAILS, -127, 127)
        for name, data, rate, frequency in (
            ("a.cfile", small, None, None),
            ("a.CS8", small.astype("i1"), None, None),
            ("offset_700k.cs16", small.astype("<i2"), None, None),
            ("g001_433.92M_250k.cu8", (small + 128).astype("u1"), 250e3, 433920000),
            ("door_1024k.cu8", (small + 128).astype("u1"), 1024e3, None),
            ("lte-1.8GHz-30.72Msps.cf32", small, 30720000, 1.8e9),
            ("gqrx_20200101_000000_145000000_200000_fc.raw", small, 2e5, 145e6),
        ):
            samples = small.view(np.complex64).ravel()
            recording = self.assertReads(self.write(name, data.data), samples, rate)
            self.assertEqual(recording.captures[0].frequency, frequency)

    def test_one_line_says_what_was_assumed_and_flags_override_it(self):
        path = self.write("g1_868M_1024k.cu8", bytes(400))
        _, _, err = self.command("info", path)
        self.assertEqual(err, f"mclab: {path}: assuming cu8, 1.024 MS/s, 868 MHz from its name\n")
        flags = "--format cs8 --sample-rate 250k --center-frequency 2.4G".split()
        facts = self.command_json("info", path, *flags)
        self.assertEqual(
            [facts[key] for key in ("datatype", "sample_rate", "frequency", "assumed")],
            ["ci8", 250e3, 2.4e9, []],
        )

    def test_numbers_take_prefixes(self):
        for text, value in (("-2.5k", -2500), ("20 MS/s", 2e7), ("7.1mhz", 7.1e6), ("1e3", 1000)):
            self.assertEqual(parse_number(text), value)
        for text in ("5m", "k", "", "inf", "1e400", "1e9999999G", "2.4GG"):
            self.assertRaisesRegex(ValueError, "not a number", parse_number, text)

    def test_all_that_is_missing_is_asked_at_once(self):
        self.assertAsks("--format.*--sample-rate", self.write("x", IQ.data), needs_rate=True)
        path = self.write("x.txt", "0 5 1\n1 3 7\n2 9 2\n")
        self.assertAsks("--column 2,3.*--sample-rate", path, needs_rate=True)
        self.assertReads(path, [5 + 1j, 3 + 7j, 9 + 2j], needs_iq=True)

    def test_a_header_is_skipped_and_channels_are_parted(self):
        body = np.column_stack([-CODES, CODES]).astype("<i2").tobytes()
        path = self.write("x.bin", b"Model: X1\nRate = high\n".ljust(5000, b"\0") + body)
        self.assertAsks("about 5000 bytes of text, which --header-bytes", path)
        flags = dict(datatype="s16", header_bytes=5000, interleaved=2, columns=[2])
        self.assertReads(path, CODES, **flags)
        header = b"HDR_SIZE 4096\nNBIT 16 # bits\nNPOL 2\nTSAMP 0.25\n".ljust(4096, b"\0")
        self.assertReads(self.write("x.bin", header + body), CODES, 4e6, columns=[2])

    def test_a_known_header_is_never_offered_as_raw(self):
        for head in (b"TDSm", b"RIFF", b"\x93NUMPY", b"MATLAB 5.0 MAT", b"\x1f\x8b\x08", b"PK\3\4"):
            with self.assertRaises(ValueError) as caught:
                open_recording(self.write("x.cf32", head + bytes(range(256))))
            self.assertNotIn("--format", str(caught.exception))


class Wav(Reading):
    def wav(self, size, before=b""):
        head = struct.pack("<4sI4s4sIHHIIHH", b"RIFF", 36, b"WAVE", b"fmt ", 16, 1, 2, 9, 36, 4, 16)
        return head + before + b"data" + struct.pack("<I", size) + RAILS.astype("<i2").tobytes()

    def test_every_container_gives_its_own_codes(self):
        path, codes = self.folder / "x.raw", RAILS.astype(np.int32)
        for container, subtype, stored, scale in (
            ("RF64", "PCM_16", codes << 16, 2**15),
            ("WAVEX", "PCM_24", codes << 8, 2**23),
            ("W64", "PCM_32", codes, 2**31),
            ("FLAC", "PCM_16", codes << 16, 2**15),
            ("WAV", "FLOAT", RAILS, 1),
        ):
            soundfile.write(path, stored, 48000, subtype, format=container)
            self.assertEqual(self.assertReads(path, IQ, 48000).full_scale, scale)

    def test_the_tuning_comes_from_auxi(self):
        binary = struct.pack("<8H16xI", 2020, 2, 0, 29, 1, 2, 3, 4, 7100000)
        xml = '<?xml?><Definition RadioCenterFreq="7100000"/>'.encode("utf-16-le")
        for auxi, time in ((binary, "2020-02-29T01:02:03.004Z"), (xml, None)):
            path = self.write("x", self.wav(1200, b"auxi" + struct.pack("<I", len(auxi)) + auxi))
            (capture,) = self.assertReads(path, IQ, 9).captures
            self.assertEqual((capture.frequency, capture.datetime), (7.1e6, time))

    def test_a_wrong_length_is_mended_with_a_warning(self):
        for size, words in ((0, "not finished"), (400, "not fin"), (2**32 - 1, "not fin")):
            self.assertWarnsAndReads(words, self.write("x", self.wav(size)), IQ)
        self.assertWarnsAndReads("cut short", self.write("x", self.wav(2000)), IQ)
        for head in (b"RIFF\0\0\0\0WAVE", b"RF64\xff\xff\xff\xffWAVEds64\x1c" + bytes(31)):
            data = head + self.wav(2**32 - 1 if b"64" in head else 0)[12:]
            self.assertWarnsAndReads("not finished", self.write("x", data), IQ)
        self.assertReads(self.write("x", self.wav(1200) + b"LIST\4\0\0\0INFO"), IQ, 9)
        with open(self.write("x", self.wav(1200)), "ab") as file:
            file.truncate(44 + 1200 + 2**32)  # a hole, which takes no room
        with self.assertWarnsRegex(UserWarning, "wrapped"):
            recording = open_recording(self.folder / "x")
        self.assertEqual(recording.length, 300 + 2**30)
        np.testing.assert_array_equal(recording.read(400), [*IQ, *[0] * 100])


class GnuRadio(Reading):
    def record(self, detached):
        def tag(offset, key, value):
            return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))

        later = pmt.make_tuple(pmt.from_uint64(5), pmt.from_double(0))
        tags = [tag(0, "rx_freq", pmt.from_double(1e8)), tag(150, "rx_time", later)]
        tags.append(tag(270, "rx_freq", pmt.from_double(2e8)))
        path, graph = self.folder / f"x{detached}.dat", gr.top_block()
        sink = blocks.file_meta_sink(
            8, str(path), 1000, 1, blocks.GR_FILE_FLOAT, True, 64, pmt.make_dict(), detached
        )
        graph.connect(blocks.vector_source_c(IQ.tolist(), False, 1, tags), sink)
        graph.run()
        sink.close()
        return path

    def test_segments_are_joined_and_only_real_breaks_are_gaps(self):
        inline, detached = self.record(False), self.record(True)
        for path in (inline, detached, f"{detached}.hdr"):
            recording = self.assertReads(path, IQ, 1000)
            self.assertEqual(recording.gaps(), [150, 270])
            self.assertEqual([each.frequency for each in recording.captures], [1e8, 1e8, 2e8])
            self.assertEqual(recording.captures[1].global_index, 5000)
        whole = inline.read_bytes()
        self.assertWarnsAndReads("cut short", self.write("x", whole[:-80]), IQ[:-10])
        last = whole.rindex(b"\5bytes\x0b") + 7
        killed = whole[:last] + bytes(8) + whole[last + 8 :]
        self.assertWarnsAndReads("not finished", self.write("x", killed), IQ)
        with self.assertWarnsRegex(UserWarning, "GNU Radio header"):
            open_recording(inline, "cu8")


class Arrays(Reading):
    def test_matlab_files_before_7_3(self):
        path = self.folder / "x.mat"
        for version in ("4", "5"):
            io.savemat(path, {"y": IQ, "Fs": 2e6, "note": "a", "gains": [1, 2]}, format=version)
            self.assertReads(path, IQ, 2e6)
        io.savemat(path, {"Ch1": {"Data": CODES, "XInc": 1e-9}}, do_compression=True)
        self.assertReads(path, CODES, 1e9)
        io.savemat(path, {"Q": IQ.imag, "I": IQ.real, "t": np.arange(300) / 50})
        self.assertReads(path, IQ, 50)
        io.savemat(path, {"a": IQ.real, "b": IQ.imag})
        self.assertAsks("variables a, b; choose one with --variable", path)
        self.assertReads(path, IQ.imag, part="b")
        self.assertReads(path, IQ, columns=["a", "b"])

    def test_matlab_7_3_and_numpy_archives(self):
        with h5py.File(self.folder / "x.mat", "w", userblock_size=512) as file:
            file["y"] = RAILS.astype(float).view([("real", float), ("imag", float)]).T
            file["fs"] = [[8e3]]
            file["note"] = np.full((400, 1), 65, np.uint16)
            file["note"].attrs["MATLAB_class"] = np.bytes_("char")
        with open(self.folder / "x.mat", "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file")
        self.assertReads(self.folder / "x.mat", IQ, 8e3)
        np.savez_compressed(self.folder / "x.npz", samples=IQ, sample_rate=8e3)
        self.assertReads(self.folder / "x.npz", IQ, 8e3)


class Text(Reading):
    def test_codes_in_any_notation(self):
        wrapped = [int(code) % 2**14 for code in CODES]
        for head, form, between in (
            ("", "{}", "\n"),
            ("", "{:04X}", " "),
            ("adc\n", "{:x}", "\r\n"),
            ("{", "0x{:04x}", ", "),
            ("Codes\n", "14'h{:x}", "\n"),
            ("d\nRadix - BINARY\n", "{:014b}", "\n"),
        ):
            text = head + between.join(map(form.format, wrapped))
            self.assertReads(self.write("x", text), CODES)
        self.assertReads(self.write("x", text), wrapped, signed_bits=0)
        self.assertReads(self.write("x", "10\n20\n"), [16, 32], hexadecimal=True)
        self.assertAsks("line 3.*--hex", self.write("x", "10\n20\n3f\n40\n"))

    def test_the_wrap_is_found_only_where_there_is_one(self):
        random = np.random.default_rng(1)
        for _ in range(200):
            bits, n = random.integers(8, 17), random.integers(128, 2000)
            wave = np.cos(random.uniform(0.05, 3.1) * np.arange(n) + random.uniform(0, 6))
            shape = wave if random.random() < 0.7 else np.clip(random.normal(0, 0.2, n), -1, 1)
            codes = np.round(random.uniform(0.2, 0.98) * 2 ** (bits - 1) * shape)[:, None]
            self.assertEqual(clues.wrapped_bits(codes % 2**bits), bits)
            self.assertEqual(clues.wrapped_bits(codes + 2 ** (bits - 1)), 0)
        clock = np.where(np.arange(999) % 20 < 10, 10, 245) + random.integers(-5, 6, 999)
        self.assertEqual(clues.wrapped_bits(clock[:, None]), 0)

    def test_columns_are_counted_as_seen_or_named(self):
        rows = [
            f"{n},{n},0,IDLE,{n * 37:04x},{code:.0f},{-code:.0f}" for n, code in enumerate(CODES)
        ]
        names = "Sample in Buffer,Sample in Window,TRIGGER,state,flags[15:0],a[11:0],b[11:0]"
        path = self.write("x.csv", "\n".join([names, *rows]))
        for column in (6, "a", "A[11:0]"):
            self.assertReads(path, CODES, columns=[column])
        self.assertReads(path, 37 * np.arange(256), columns=[5], signed_bits=0)
        self.assertAsks(r"5 \(flags\[15:0\]\), 6", path, columns=[4])
        self.assertAsks("did you mean 'flags", path, columns=["flagz[15:0]"])

    def test_rows_and_lanes(self):
        def table(rows, header="", delimiter=","):
            np.savetxt(self.folder / "x", rows, "%d", delimiter, header=header, comments="")
            return self.folder / "x"

        self.assertReads(table([CODES]), CODES)
        self.assertReads(table(RAILS.T, delimiter=" "), IQ, needs_iq=True)
        self.assertReads(table(CODES.reshape(-1, 2)[:, ::-1], "Lane 1,Lane 0"), CODES)
        self.assertReads(table(CODES.reshape(-1, 4) % 4096), CODES, lanes=4)
        self.assertReads(table(CODES.reshape(-1, 16)), CODES, lane_columns=True)
        timed = np.column_stack([2 * np.arange(128), CODES.reshape(-1, 2)])
        self.assertReads(table(timed, "time (ms),lane0,lane1"), CODES, 1000)
        for second in (CODES, np.round(1500 * np.sin(0.6516 * np.arange(256) - 1.1))):
            self.assertAsks(
                "--lane-columns", table(np.column_stack([CODES, second]), "a,b"), lanes=2
            )

    def test_labview(self):
        def segment(first, x):
            head = "\t\nChannels\t1\t\nX0\t0,0\t\nDelta_X\t0,001\t\n***End_of_Header***\t\t\n"
            rows = [f"{x(n)}\t{n},500" + "\tnote 7" * (n == 1) for n in range(first, first + 3)]
            return head + "X_Value\tVoltage\tComment\n" + "\n".join(rows) + "\n"

        head = (
            "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n"
        )
        for x, rate in ((lambda n: "", 1000), (lambda n: f"0,00{125 * n:03}", 800)):
            path = self.write("x.lvm", head + segment(0, x) + segment(3, x))
            self.assertReads(path, np.arange(6) + 0.5, rate)

    def test_a_title_with_a_comma_does_not_choose_the_delimiter(self):
        for rows, samples in (("1.5  2.5", [1.5 + 2.5j]), ("1 2\n7 4", [1 + 2j, 7 + 4j])):
            for title in ("Record Length,1000\n", "Record Length,1000\nInterval,2\nGain,3\n"):
                self.assertReads(self.write("x", f"{title}I  Q\n{rows}"), samples)


class Sigmf(Reading):
    def pair(self, name="x", captures=(), annotations=(), data=IQ, **head):
        head = {f"core:{key}": value for key, value in {"datatype": "cf32_le", **head}.items()}
        self.write(f"{name}.sigmf-data", data.data)
        meta = {"global": head, "captures": captures, "annotations": annotations}
        return self.write(f"{name}.sigmf-meta", json.dumps(meta))

    def test_only_a_jump_or_a_retune_is_a_gap(self):
        captures = [
            {"core:sample_start": start, **{f"core:{key}": value for key, value in more.items()}}
            for start, more in (
                (0, dict(global_index=1000, frequency=5)),
                (10, dict(global_index=1010, frequency=5)),
                (20, {}),
                (30, dict(global_index=1031)),
                (40, dict(global_index=1041, frequency=6)),
                (50, dict(frequency=6, datetime="2020-01-01T00:00:00Z")),
            )
        ]
        self.assertEqual(self.assertReads(self.pair(captures=captures), IQ).gaps(), [30, 40])

    def test_damage_is_noticed(self):
        digest = hashlib.sha512(IQ.data).hexdigest().upper()
        self.assertReads(self.pair(sha512=digest), IQ)
        self.assertAsks("sha512.*--ignore-checksum", self.pair(sha512=digest, data=-IQ))
        self.assertReads(self.folder / "x", -IQ, checksum=False)
        note = {"core:sample_start": 200, "core:sample_count": 100}
        self.assertReads(self.pair(annotations=[note]), IQ)
        self.assertWarnsAndReads("cut short", self.pair(annotations=[note], data=IQ[:-1]), IQ[:-1])

    def test_archives_and_collections(self):
        metas = [self.pair("a", data=-IQ), self.pair("b", sha512=hashlib.sha512(IQ).hexdigest())]
        files = sorted(self.folder.iterdir())
        paths = [self.folder / f"x.sigmf.{kind}" for kind in ("gz", "xz", "bz2", "zip")]
        for path in paths[:3]:
            with tarfile.open(path, "w:" + path.suffix[1:]) as archive:
                for file in files:
                    archive.add(file, f"x/{file.name}")
        with zipfile.ZipFile(paths[3], "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file, f"x/{file.name}")
        for path in paths:
            self.assertAsks("cut short", self.write("cut" + path.name, path.read_bytes()[:-300]))
        streams = [
            {"name": meta.stem, "hash": hashlib.sha512(meta.read_bytes()).hexdigest()}
            for meta in metas
        ]
        document = json.dumps({"collection": {"core:streams": streams}})
        for path in (*paths, self.write("x.sigmf-collection", document)):
            self.assertAsks("--recording: a, b", path)
            self.assertReads(path, IQ, part="b")
        self.pair("b", sample_rate=1)
        self.assertAsks("does not match its hash", path, part="b")


class Damage(Reading):
    NAMES = "gr_meta.dat iq_rf64.wav baseband_7100000Hz_IQ.wav header.lvm ila_mixed.csv hex_row.txt"

    @support.seeded(150)
    @given(
        st.sampled_from(NAMES.split()), st.integers(0, 220), st.binary(max_size=4), st.booleans()
    )
    def test_a_damaged_header_is_read_or_refused(self, name, place, bytes_, is_cut):
        data = self.recording(f"../cases/{name}").read_bytes()[:1500]
        data = data[:place] + bytes_ + data[place + len(bytes_) :] * (not is_cut)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                recording = open_recording(self.write(name, data))
                self.assertEqual(len(recording.read()), recording.length)
        except ValueError as error:
            self.assertTrue(name in str(error) or "sample rate" in str(error), error)


if __name__ == "__main__":
    support.main()
