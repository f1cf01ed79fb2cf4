import itertools
import json
import tarfile
import wave

import numpy as np
from gnuradio.mclab.files import atomic
from gnuradio.mclab.files.samples import open_recording
from gnuradio.mclab.files.table import read_table
from hypothesis import given
from hypothesis import strategies as st

import support


class Binary(support.TestCase):
    def sigmf(self, data, head, captures=()):
        self.write("x.sigmf-data", data)
        return self.write("x.sigmf-meta", json.dumps({"global": head, "captures": captures}))

    def test_every_datatype_is_read_as_stored(self):
        x = np.array([1.0, 127, 0, 25])
        for kind, value, order in itertools.product(
            "rc", "f32 f64 i32 i16 u32 u16 i8 u8".split(), ("le", "be")
        ):
            bits = int(value[1:])
            codes = x + (2 ** (bits - 1) if kind + value[0] == "cu" else 0)
            data = codes.astype(f"{'<' if order == 'le' else '>'}{value[0]}{bits // 8}").tobytes()
            path = self.sigmf(
                data, {"core:datatype": kind + value + (f"_{order}" if bits > 8 else "")}
            )
            np.testing.assert_array_equal(
                open_recording(path).read(), x.view(complex) if kind == "c" else x
            )

    def test_headers_trailers_and_channels_are_passed_over_in_files_and_archives(self):
        path = self.sigmf(
            bytes([9, 9, 9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 9, 9]),
            {"core:datatype": "ci8", "core:num_channels": 2, "core:trailing_bytes": 2},
            [
                {"core:sample_start": 0, "core:header_bytes": 3},
                {"core:sample_start": 2, "core:header_bytes": 1},
            ],
        )
        with tarfile.open(self.folder / "x.sigmf", "w") as archive:
            for name in ("x.sigmf-meta", "x.sigmf-data"):
                archive.add(self.folder / name, "x/" + name)
        for name in (path, self.folder / "x.sigmf", self.folder / "x"):
            np.testing.assert_array_equal(
                open_recording(name, columns=[2]).read(), [3 + 4j, 7 + 8j, 13 + 14j]
            )

    def test_a_required_extension_is_warned_of(self):
        extension = {"name": "packed", "version": "1.0.0", "optional": False}
        with self.assertWarnsRegex(UserWarning, "packed"):
            open_recording(
                self.sigmf(bytes(4), {"core:datatype": "ci8", "core:extensions": [extension]})
            )

    def test_a_cut_off_sample_is_left_out_with_a_warning(self):
        with self.assertWarnsRegex(UserWarning, "3 byte"):
            self.assertEqual(open_recording(self.write("x", bytes(11)), "ci16_le").length, 2)

    def test_wav_files_are_real_or_iq(self):
        for width, channels in ((2, 1), (2, 2), (3, 2)):
            with wave.open(str(self.folder / "x.wav"), "wb") as file:
                file.setparams((channels, width, 48000, 0, "NONE", ""))
                file.writeframes(b"".join(bytes(width - 1) + bytes([top]) for top in (64, 128)))
            recording = open_recording(self.folder / "x.wav")
            self.assertEqual(recording.sample_rate, 48000)
            self.assertEqual(
                list(recording.read() / (2 ** (8 * width - 1))),
                [0.5, -1] if channels == 1 else [0.5 - 1j],
            )

    def test_numpy_files_of_any_layout(self):
        x = support.white_noise(10)
        rails = np.array([x.real, x.imag])
        for array, columns in (
            (x, []),
            (x.astype(">c16"), []),
            (rails, [1, 2]),
            (rails.T.copy(), [1, 2]),
            (np.array([x, -x]), [1]),
        ):
            np.save(self.folder / "x.npy", array)
            np.testing.assert_array_equal(
                open_recording(self.folder / "x.npy", columns=columns).read(), x
            )

    @support.seeded(150)
    @given(
        st.sampled_from(
            [
                b"",
                b"RIFF",
                b"RIFF\x24\0\0\0WAVEfmt \x10\0\0\0",
                b"\x93NUMPY\x01\0",
                b"\xff\xfe",
                b"1,",
            ]
        ),
        st.binary(max_size=60),
        st.sampled_from(["x", "x.sigmf", "x.sigmf-meta"]),
    )
    def test_any_bytes_are_read_or_refused(self, start, rest, name):
        try:
            recording = open_recording(self.write(name, start + rest))
        except ValueError as error:
            self.assertIn(name, str(error))
        else:
            self.assertEqual(len(recording.read()), recording.length)


class Text(support.TestCase):
    @support.seeded(150)
    @given(
        st.lists(st.tuples(*[st.floats(-1e6, 1e6)] * 2), min_size=1, max_size=6),
        st.sampled_from(
            [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("  ", ".")]
        ),
        st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        st.sampled_from(["\n", "\r\n", "\r"]),
        st.sampled_from([[], ["Meßreihe 3", ""], ["Record Length,1000", "# a, comment"]]),
        st.sampled_from(["{}", '"{}"']),
    )
    def test_a_table_reads_the_same_however_it_was_saved(
        self, rows, marks, encoding, newline, title, quoted
    ):
        lines = [
            marks[0].join(quoted.format(f"{value:.17e}".replace(".", marks[1])) for value in row)
            for row in rows
        ]
        text = newline.join([*title, marks[0].join("ab"), *lines, "", marks[0]])
        table = read_table(self.write("x.csv", text.encode(encoding)))
        self.assertEqual(table.names, ["a", "b"])
        np.testing.assert_array_equal(table.values, rows)

    def test_columns_and_rates_are_found(self):
        for text, samples, rate in (
            ("1\n-2\n3.5\n", [1, -2, 3.5], None),
            ("0,5\n1\n-2,25\n", [0.5, 1, -2.25], None),
            ("volts,time\n7.0,0.0\n8.0,0.5\n", [7, 8], 2),
            ("Time,CH1\nms,V\n0,7\n2,8\n", [7, 8], 500),
            ("I,Q\n1,2\n3,4\n", [1 + 2j, 3 + 4j], None),
            ("Scope\nTime (ns);CH1\n0;1\n2,5;2\n5;4\n", [1, 2, 4], 4e8),
            ("X,CH1,\nSequence,Volt,\n0,7,\n1,8,\n2,5,\n", [7, 8, 5], None),
            ("Length,3,,0.1,4\nUnit,V,,0.2,5\n,,,0.3,6\n,,,0.4,7\n", [4, 5, 6, 7], 10),
        ):
            recording = open_recording(self.write("capture.dat", text))
            self.assertEqual((list(recording.read()), recording.sample_rate), (samples, rate), text)

    def test_doubt_and_damage_are_named(self):
        for text, words in (
            ("1,5\n7,2\n", "one number or two"),
            ("1,234;5\n2,500;6\n", "or thousands"),
            ("611\n1.278\n188\n-720\n", "point in '1.278'"),
            (",2,3,4,5,6\n", "value 1"),
            ("1\n2\noops\n3\n", "line 3"),
            ("1.0,2\n3.0\n4.0,5\n", "line 2"),
            ("1\n#DIV/0!\n3\n", "line 2"),
            ("#N/A\n2\n3\n", "line 1"),
            ("1\nnan\n", "row 2"),
            ("title\n", "no numbers"),
            ("t,v\nn/a,1.0\n1,2.0\n2,3.0\n", "line 2"),
            ("time\n1\n2\n", "no samples"),
            ("5.0,2\n1.0,3\n", "--column"),
        ):
            with self.assertRaisesRegex(ValueError, words):
                open_recording(self.write("x.csv", text))
        self.assertEqual(
            list(open_recording(self.write("x", "611\n1.278\n"), decimal=",").read()), [611, 1278]
        )
        self.assertEqual(
            list(open_recording(self.write("x", "1,5\n7,25\n"), decimal=",").read()), [1.5, 7.25]
        )


class Atomic(support.TestCase):
    def test_a_failed_write_leaves_the_earlier_file(self):
        path = self.write("x", "earlier")
        with self.assertRaises(ZeroDivisionError), atomic.replacing(path) as file:
            file.write(b"half")
            raise ZeroDivisionError
        self.assertEqual([file.read_text() for file in self.folder.iterdir()], ["earlier"])


if __name__ == "__main__":
    support.main()
