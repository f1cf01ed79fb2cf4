"""What a newcomer meets first: the help, the notebook and the tutorial."""

import json
import os
import shlex

import numpy as np
from gnuradio import mclab
from gnuradio.mclab.commands import helping
from gnuradio.mclab.sweep.study import find_study

import support
import window


class Help(support.TestCase):
    def test_every_method_has_a_line(self):
        for study, lines in helping.METHODS.items():
            self.assertEqual(set(lines), set(find_study(study).methods))

    def test_the_examples_run(self):
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        for command, examples in helping.EXAMPLES.items():
            for example in examples:
                status, _, err = self.command(command, *shlex.split(example))
                self.assertEqual(status, 0, f"{command} {example}: {err}")


class Notebook(support.TestCase):
    def test_each_cell_runs_and_shows_a_table_or_a_figure(self):
        cells = json.loads((support.ROOT / "examples/first_steps.ipynb").read_text())["cells"]
        names, shown = {}, []
        for cell in (cell for cell in cells if cell["cell_type"] == "code"):
            *statements, last = cell["source"]
            exec("".join(statements), names)
            shown.append(eval(last, names))
        self.assertEqual(shown[1]._repr_html_().count("<tr>"), 1 + len(shown[1].points))
        self.assertTrue(shown[2]._repr_png_().startswith(b"\x89PNG"))
        self.assertTrue(shown[3].check["agrees"])
        plain, mended = shown[4]
        self.assertLess(10 * mended, plain)

    def test_a_name_in_a_table_stays_text(self):
        channels = [{"name": "<b>", "taps": [[1, 0]]}, "awgn"]
        self.assertIn("&lt;b&gt;", mclab.ber(channel=channels, ebn0=0)._repr_html_())


class Plots(support.TestCase):
    def test_no_line_passes_under_the_ideal_curve(self):
        axes = mclab.plot_results(mclab.ber(ebn0=[0, 1, 9], min_errors=1000)).axes[0]
        joined = [line.get_xdata().tolist() for line in axes.lines if line.get_linestyle() == "-"]
        self.assertEqual(joined, [[0, 1]])

    def test_by_default_a_point_in_fading_is_within_a_tenth(self):
        results = mclab.ber(qam=16, channel="RAYLEIGH", ebn0=[10, 25])
        half = (results.column("ci_high") - results.column("ci_low")) / 2
        np.testing.assert_array_less(half, 0.1 * results.column("ber"))


class Tutorial(window.WindowTest):
    def test_the_link_is_measured_predicted_and_mended(self):
        link = self.open("tutorial")
        ideal = mclab.theory.ideal_ber(10, 16)
        self.assertWithin(ideal, 1.8e-3, 0.05e-3)
        for mend, ber in (
            (False, mclab.theory.predict(10, "exact", qam=16, iq_phase_deg=10)),
            (True, ideal),
        ):
            link.set_mend(mend)
            self.wait_until(lambda: link.predictor.ber() is not None)
            self.assertWithin(link.predictor.ber() / ber, 1, 1e-6)
            report = self.counted(link.probe, 1e6)
            self.assertWithin(report["ber"] / ber, 1, 4 / np.sqrt(report["errors"]))


if __name__ == "__main__":
    window.under_xvfb()
    support.main()
