"""The labs' pages in Chromium, on coarse grids. `./dev check pages` works every lab in full."""

import contextlib
import dataclasses
import math
import os
from unittest import mock

import page_checks
import support
from browser import PHONE, PHONE_SIDEWAYS, chromium
from gnuradio.mclab.teaching import labs, pages
from gnuradio.mclab.teaching.labs.offset import Offset
from gnuradio.mclab.teaching.pages.table import MOST_STATES, grid_of

MARKUP = '</script><b id="x">$title & <!-- \N{GREEK SMALL LETTER MU}'


class Small(Offset):
    """Eight positions, a prediction that holds only without an offset, and awkward words."""

    title = intro = why = question = MARKUP
    sliders = (
        labs.Slider("offset", MARKUP, 0, 0.3, 0.01, 0, (0, 0.1)),
        labs.Slider("ebn0", "Eb/N0", 0, 40, 1, 10, (10, 40)),
    )
    steps = (labs.Step(MARKUP, MARKUP, {"offset": 0.1}),)

    def trust(self, values):
        return "approximate" if values["offset"] and values["tracking"] else super().trust(values)

    def view(self, values):
        view = super().view(values)
        broken = labs.Series(MARKUP, range(5), [1, 1e-2, math.nan, 1e-3, 0])
        bars = labs.Series("", range(5), [1e-1, 1e-3, 1, 1e-2, 1e-9], "bars")
        plot = labs.Plot(MARKUP, MARKUP, MARKUP, [broken, bars], (1e-4, 1), True, [*"abcde"])
        return dataclasses.replace(view, plots=[*view.plots, plot])


class InChromium(support.TestCase):
    @classmethod
    def setUpClass(cls):
        stack = contextlib.ExitStack()
        cls.addClassCleanup(stack.close)
        cls.browser = stack.enter_context(chromium())

    def opened(self, lab, most_states=8):
        path = self.folder / "page.html"
        pages.export(lab, path, most_states)
        self.browser.open(path)
        return path

    def test_the_worksheet_and_the_controls_show_what_the_kernels_give(self):
        lab = labs.find("offset")
        self.opened(lab, most_states=0)
        self.assertEqual(page_checks.check_state(self.browser, lab), lab.values())
        page_checks.check_worksheet(self.browser, lab)
        page_checks.check_controls(self.browser, lab)

    def test_the_ber_says_how_it_is_known(self):
        browser, lab = self.browser, Small()
        self.opened(lab)
        closed_form = 3 / 8 * math.erfc(2)  # 16-QAM at 10 dB
        self.assertWithin(float(browser.each("#ber")[0]), closed_form, 0.05e-3)
        self.assertEqual(browser.each("#basis"), ["Exact prediction"])
        self.assertIn("predicted", browser.each("#curve figcaption span"))
        browser.press("#control-ebn0", "End")
        self.assertEqual(browser.each("#ber"), ["< 1e-15"])
        browser.click("#steps button")
        self.assertRegex(browser.each("#ber")[0], "^\N{ALMOST EQUAL TO} ")
        self.assertEqual(browser.each("#curve figcaption span"), ["ideal", "approximate", "now"])
        page_checks.check_state(browser, lab)
        browser.click("#control-tracking")
        self.assertIn("No prediction", browser.each("#basis")[0])
        page_checks.check_state(browser, lab)

    def test_text_stays_text_and_fits_a_phone(self):
        path = self.opened(Small())
        self.browser.click("#tabs :nth-child(2)")
        for selector in ("title", "h1", "#question", "#steps b", "#mechanism figcaption"):
            self.assertEqual(self.browser.each(selector), [MARKUP])
        self.assertEqual(self.browser.each("#x"), [])
        for screen in (PHONE, PHONE_SIDEWAYS):
            self.browser.open(path, screen)
            page_checks.check_fit(self.browser, screen)


class Export(support.TestCase):
    def test_every_grid_holds_its_worksheet_within_the_limit(self):
        for lab in labs.LABS.values():
            for most in (0, 100, MOST_STATES):
                grid = grid_of(lab, most)
                for step in lab.steps:
                    for name, value in lab.values(**step.changes).items():
                        self.assertIn(value, grid[name], lab.name)
                least = math.prod(map(len, grid_of(lab, 0).values()))
                self.assertLessEqual(math.prod(map(len, grid.values())), max(most, least))
            self.assertLessEqual(least, MOST_STATES, lab.name)

    def test_the_command_needs_no_display_and_repeats_itself(self):
        paths = [self.folder / name for name in ("one.html", "two.HTM")]
        with mock.patch.dict(labs.LABS, offset=Small()), mock.patch.dict(os.environ):
            for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
                os.environ.pop(name, None)
            for path in paths:
                status, out, err = self.command("lab", "Offset", "--export", path)
                self.assertEqual(status, 0, err)
                self.assertIn(str(path), out)
        self.assertEqual(paths[0].read_bytes(), paths[1].read_bytes())

    def test_bad_requests_are_refused_before_any_work(self):
        page, folder = self.folder / "page.html", self.folder / "folder.html"
        folder.mkdir()
        with mock.patch.object(pages, "table_of", side_effect=AssertionError):
            self.assertRefused("name a lab", "lab", "--export", page)
            self.assertRefused("offset", "lab", "ofset", "--export", page)
            self.assertRefused("end in .html", "lab", "iq", "--export", self.folder / "iq.grc")
            self.assertRefused("end in .html", "lab", "iq", "--export", "")
            self.assertRefused("no folder", "lab", "iq", "--export", page / "page.html")
            self.assertRefused("is a folder", "lab", "iq", "--export", folder)
        self.assertEqual(list(self.folder.iterdir()), [folder])

    def test_a_failed_write_keeps_the_old_page(self):
        path = self.write("page.html", "old")
        with mock.patch("os.fsync", side_effect=OSError("full")), self.assertRaises(OSError):
            pages.export(Small(), path)
        self.assertEqual((list(self.folder.iterdir()), path.read_text()), ([path], "old"))


if __name__ == "__main__":
    support.main()
