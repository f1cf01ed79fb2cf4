"""Runs the manual's commands and snippets, and checks its links and generated page."""

import os
import re
import shlex
import subprocess
import sys

import numpy as np
from gnuradio import mclab
from gnuradio.mclab import commands, figures

import support

PAGES = [support.ROOT / "README.md", *sorted(support.ROOT.glob("docs/*.md"))]


def blocks_of(page):
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


def calls_in(code):
    """The arguments of each `mclab` command in a shell block."""
    lines = [line.removeprefix("./dev run ") for line in code.replace("\\\n", " ").splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("mclab ")]


class Manual(support.TestCase):
    def test_each_page_runs_from_an_empty_folder(self):
        """So a page makes its own inputs. Blocks marked `console` are only shown."""
        folder = self.folder
        self.addCleanup(os.chdir, os.getcwd())
        for page in PAGES:
            os.mkdir(folder / page.stem)
            os.chdir(folder / page.stem)
            names = {}
            for language, code in blocks_of(page):
                with self.subTest(page=page.name, code=code[:60]):
                    if language == "python":
                        exec(code, names)
                    for call in calls_in(code) if language == "sh" else ():
                        status, _, err = self.command(*call)
                        self.assertEqual(status, 0, f"{call}: {err}")

    def test_every_command_has_an_example(self):
        codes = [code for page in PAGES for language, code in blocks_of(page) if language == "sh"]
        shown = {call[0] for code in codes for call in calls_in(code)}
        self.assertEqual(shown, set(commands.SUBCOMMANDS))

    def test_the_example_files_open(self):
        examples = dict(reversed(blocks_of(support.ROOT / "docs" / "files.md")))
        self.assertEqual(mclab.load_adc(self.write("adc.json", examples["json"])).lanes, 2)
        self.assertEqual(
            len(mclab.ber(self.write("link.toml", examples["toml"]), method="auto").points), 18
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
