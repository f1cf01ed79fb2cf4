"""Runs the manual's commands and snippets, and checks its links and generated page."""

import os
import re
import shlex
import subprocess
import sys

import numpy as np
from gnuradio import blocks, gr, mclab
from gnuradio.mclab import commands, figures
from gnuradio.mclab.files import sigmf

import support

PAGES = [support.ROOT / "README.md", *sorted(support.ROOT.glob("docs/*.md"))]


def fenced(language):
    return [
        code
        for page in PAGES
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)
    ]


class Manual(support.TestCase):
    def write_inputs(self):
        np.save("tone.npy", np.cos(0.7 * np.arange(8192)) + 1e-3 * support.white_noise(8192).real)
        graph = gr.top_block()
        transmitter = mclab.burst_transmitter(mclab.frame_format("wifi", rate_mbps=36), gap=201)
        graph.connect(
            transmitter,
            mclab.awgn(30, 1, 0.04),
            blocks.head(8, 10**5),
            sink := blocks.vector_sink_c(),
        )
        graph.run()
        with sigmf.writing(self.folder) as writer:
            writer.append("wifi", np.array(sink.data(), np.complex64))
            writer.describe("wifi", sigmf.metadata(20e6, [], "test frames", {}, True))

    def test_the_commands_run(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.write_inputs()
        lines = [
            line.removeprefix("./dev run ") for code in fenced("sh") for line in code.splitlines()
        ]
        calls = [
            shlex.split(line, comments=True)[1:] for line in lines if line.startswith("mclab ")
        ]
        self.assertEqual({call[0] for call in calls}, set(commands.SUBCOMMANDS))
        for call in calls:
            with self.subTest(call):
                status, _, err = self.command(*call)
                self.assertEqual(status, 0, err)

    def test_the_snippets_run(self):
        self.assertGreaterEqual(len(fenced("python")), 2)
        for code in fenced("python"):
            exec(code, {})
        self.assertEqual(mclab.load_adc(self.write("adc.json", fenced("json")[0])).lanes, 2)
        self.assertEqual(
            len(mclab.ber(self.write("link.toml", fenced("toml")[0]), method="auto").points), 18
        )

    def test_links_lead_to_files(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_page_of_blocks_is_current(self):
        page = subprocess.check_output(
            [sys.executable, support.ROOT / "tools" / "block_docs.py"], text=True
        )
        self.assertEqual(
            page, (support.ROOT / "docs" / "blocks.md").read_text(), "run ./dev format"
        )

    def test_the_man_page_has_every_command(self):
        named = re.findall(
            r"^\.TP\n\.BR? ([a-z]+)", (support.ROOT / "apps" / "mclab.1").read_text(), re.M
        )
        self.assertEqual(set(named), set(commands.SUBCOMMANDS))

    def test_every_figure_is_shown_and_its_scenario_opens(self):
        page = (support.ROOT / "docs" / "figures.md").read_text()
        self.assertEqual(sorted(re.findall(r"figures/([\w-]+)\.png", page)), figures.names())
        for path in (support.ROOT / "python/mclab/scenarios/figures").glob("*.toml"):
            study = figures.study_of(path)
            point = next(study.points(study.scenario(path)))
            self.assertTrue(study.methods[point["method"]](point).estimator.method)

    def test_the_charts_write_their_numbers(self):
        self.command_json(
            "figures",
            "poggioni-2",
            "poggioni-table",
            "salhany-3-21",
            "salhany-4-7",
            "-o",
            self.folder,
        )
        density = np.loadtxt(
            self.folder / "poggioni-2.csv", delimiter=",", skiprows=1, usecols=2
        ).reshape(2, -1)
        np.testing.assert_allclose(
            *density, atol=4 * np.sqrt(density.max() / 300)
        )  # 3000 draws in bins of 0.1


if __name__ == "__main__":
    support.main()
