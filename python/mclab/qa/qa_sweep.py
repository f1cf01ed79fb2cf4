"""Scenarios, stop rules, workers, checkpoints and saved results."""

import csv
import json
import os
import re
import signal
import subprocess
import time

from gnuradio import mclab
from gnuradio.mclab.sweep.study import SHIPPED, find_study

import support

LONG = ["--qam", "16", "--fft", "256", "--ebn0", "6,12,13", "--min-errors", "60000", "--seed", "5"]


def mpi_launcher():
    """Keeps all messages on this machine. Open MPI 5 will not start on the loopback interface
    alone, but with one host its launcher has no other to talk to."""
    version = subprocess.check_output(["mpiexec", "--version"], text=True)
    if int(re.search(r"(\d+)\.\d", version)[1]) >= 5:
        options = "--mca pml ob1 --mca btl self,sm --host localhost"
    else:
        options = "--mca btl self,vader --mca oob_tcp_if_include lo"
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpiexec", "--oversubscribe", *options.split(), *as_root]


MPI = mpi_launcher()


def counts(points):
    return [{key: value for key, value in point.items() if key != "seconds"} for point in points]


class Scenarios(support.TestCase):
    def test_flags_override_the_file_and_any_number_sweeps(self):
        mclab.save_adc(self.folder / "adc.json", mclab.adc([0.1, -0.1]))
        text = (
            'Title = "Prüfung"\r\nadc = "adc.json"\r\nadc-scale = "0:0.1:0.3"\r\nqam ='
            " 4\r\nebn0 = 3"
        )
        document = self.command_json(
            "ber", self.write("a.toml", text.encode("utf-16")), "--qam", "16", "--fft", "16,32"
        )
        self.assertEqual(
            [(point["fft"], point["adc_scale"]) for point in document["points"]],
            [(fft, scale) for fft in (16, 32) for scale in (0, 0.1, 0.2, 0.3)],
        )
        scenario = document["scenario"]
        self.assertEqual(
            (scenario["qam"], scenario["title"], scenario["adc"]["i"]["gain"]),
            ("16", "Prüfung", [0.1, -0.1]),
        )
        self.assertEqual(counts(mclab.ber(**scenario).points), counts(document["points"]))

    def test_lists_may_start_with_a_minus_sign(self):
        document = self.command_json(
            "ber", "--adc-gain", "-0.1,0.1", "--ebn0", "-2:2:0", "--carriers", "-3:-1,5"
        )
        self.assertEqual([point["ebn0_db"] for point in document["points"]], [-2, 0])
        self.assertEqual(document["points"][0]["bits"], 8 * document["points"][0]["frames"])

    def test_mistakes_are_named(self):
        for text, words in (
            ("ebno = 3", "did you mean 'ebn0'"),
            ("fft = 1.5", "fft: must be a whole number"),
            ("qam = \n", "line 1"),
            ("version = 2", "version 2"),
            ("seed = [1, 2]", "seed:"),
        ):
            self.assertRefused(words, "ber", self.write("a.toml", text))
        for words, *flags in (
            ("did you mean '--min-errors'", "--min-error", 3),
            ("did you mean '--sample-rate'", "--rate", 3),
            ("did you mean 'sim'", "--method", "simm"),
            ("reaches its end", "--ebn0", "9:1:3"),
            ("more than", "--ebn0", "0:1e-9:9"),
            ("'nan' is not", "--ebn0", "nan"),
            ("prefix must be", "--cp", 65),
            ("did you mean 'ponnuru'", "ponuru"),
            ("workers", "--workers", 0),
            ("No such file", "-o", self.folder / "no" / "x.json"),
        ):
            self.assertRefused(words, "ber", *flags)

    def test_every_shipped_scenario_runs(self):
        for path in SHIPPED.glob("*.toml"):
            command = ["mcdd", "ber"] if 'study = "mcdd"' in path.read_text() else ["ber"]
            points = self.command_json(*command, path.stem, "--ebn0", 0, "--max-bits", 1e4)[
                "points"
            ]
            self.assertTrue(all(0.005 < point["ber"] < 0.6 for point in points), path.stem)

    def test_each_rule_stops_a_point_and_says_so(self):
        def point(**rules):
            return mclab.ber(ebn0=7, **rules).points[0]

        by_errors, by_precision = point(min_errors=50000), point(precision=0.02)
        self.assertEqual((by_errors["stop"], by_precision["stop"]), ("errors", "precision"))
        self.assertTrue(50000 <= by_errors["errors"] < 55000)
        self.assertTrue(
            0.018
            < (by_precision["ci_high"] - by_precision["ci_low"]) / 2 / by_precision["ber"]
            <= 0.02
        )
        self.assertEqual([point(max_bits=1300)[key] for key in ("stop", "bits")], ["bits", 1280])
        self.assertEqual(point(max_seconds=0, min_errors=10**6)["stop"], "time")
        self.assertGreaterEqual(point(min_errors=1, min_frame_errors=500)["frame_errors"], 500)

    def test_the_seed_alone_fixes_the_counts(self):
        runs = [
            counts(mclab.ber("ponnuru", ebn0=[4, 20], workers=workers, seed=seed).points)
            for workers, seed in ((1, 0), (2, 0), (7, 0), (2, 1))
        ]
        self.assertEqual(runs[1:3], [runs[0], runs[0]])
        self.assertNotEqual(runs[3], runs[0])


class Saved(support.TestCase):
    def test_json_and_csv_hold_the_same_and_plot(self):
        self.write("=cmd.csv", "re,im\n1,0\n")
        os.chdir(self.folder)
        self.addCleanup(os.chdir, support.ROOT)
        for name in ("a.json", "a.csv"):
            results = mclab.ber(
                channel=["awgn", "=cmd.csv"], ebn0=[0, 20], max_bits=1e5, title="$x_ ü", output=name
            )
            self.assertEqual(mclab.load_results(name), results)
        with open("a.csv", newline="") as file:
            rows = list(csv.reader(file))
        self.assertEqual(rows[3][0], "'=cmd.csv")
        with open("excel.csv", "w", encoding="utf-16", newline="") as file:
            csv.writer(file, delimiter=";").writerows(
                [
                    ["My curves"],
                    [],
                    *(
                        [
                            (
                                cell.replace(".", ",")
                                if cell[:1].isdigit() and cell.count(".") == 1
                                else cell
                            )
                            for cell in row
                        ]
                        for row in rows
                    ),
                ]
            )
        self.assertEqual(mclab.load_results("excel.csv"), results)
        self.assertEqual(self.command("plot", "a.json", "excel.csv", "-o", "both.svg")[0], 0)
        self.assertIn("no errors: upper bound", (self.folder / "both.svg").read_text())

    def test_another_scenario_or_file_is_refused_and_kept(self):
        path = self.folder / "a.json"
        self.command_json("ber", "--ebn0", 0, "-o", path)
        for content, words in ((path.read_text(), "differs in ebn0"), ("notes", "left as it is")):
            path.write_text(content)
            self.assertRefused(words, "ber", "--ebn0", 1, "-o", path)
            self.assertEqual(path.read_text(), content)

    def test_a_result_without_the_newer_keys_opens(self):
        document = {
            "format": "mclab-ber",
            "version": 1,
            "study": "ofdm",
            "scenario": {"qam": "16"},
            "points": [],
        }
        scenario = mclab.load_results(self.write("a.json", json.dumps(document))).scenario
        self.assertEqual(scenario, find_study("ofdm").scenario(qam=16))


class Interrupted(support.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.unbroken = counts(
            json.loads(subprocess.check_output(["mclab", "ber", *LONG, "--json"]))["points"]
        )

    def interrupt(self, launcher, path, stop):
        """Stops the run once it has saved a part of its last point."""
        command = [*launcher, "mclab", "ber", *LONG, "-o", path]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            while not path.exists() or not any(
                not point["stop"] for point in mclab.load_results(path).points
            ):
                self.assertIsNone(process.poll(), "it ended before it could be stopped")
                time.sleep(0.02)
            stop(process)
        self.assertFalse(mclab.load_results(path).complete)
        return process.returncode

    def resume(self, launcher, path):
        out = subprocess.check_output([*launcher, "mclab", "ber", *LONG, "-o", path, "--json"])
        self.assertEqual(counts(json.loads(out)["points"]), self.unbroken)
        self.assertTrue(mclab.load_results(path).complete)

    def test_ctrl_c_and_kill_lose_nothing(self):
        path = self.folder / "a.csv"
        self.assertEqual(
            self.interrupt([], path, lambda process: process.send_signal(signal.SIGINT)), 130
        )
        self.resume([], path)
        path = self.folder / "a.json"
        self.interrupt([], path, lambda process: process.kill())
        self.resume([], path)

    def test_mpi_gives_the_same_counts_after_losing_a_rank(self):
        def kill_a_rank(process):
            ranks = subprocess.check_output(
                ["ps", "-o", "pid=", "--ppid", str(process.pid)]
            ).split()
            os.kill(int(ranks[-1]), signal.SIGKILL)

        path = self.folder / "a.json"
        self.assertNotEqual(self.interrupt([*MPI, "-n", "3"], path, kill_a_rank), 0)
        self.resume([*MPI, "-n", "4"], path)

    def test_mpi_reports_bad_input_once(self):
        result = subprocess.run(
            [*MPI, "-n", "3", "mclab", "ber", "--qam", "5"], capture_output=True, text=True
        )
        self.assertEqual((result.returncode, result.stderr.count("qam: must be")), (2, 1))


if __name__ == "__main__":
    support.main()
