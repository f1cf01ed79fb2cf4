"""Exports the labs' pages, and works each in Chromium at the sizes of a desktop and a phone."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from gnuradio.mclab.teaching import labs, pages

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python/mclab/qa"))
import page_checks  # noqa: E402
from browser import PHONE, PHONE_SIDEWAYS, chromium  # noqa: E402


def check(lab: labs.Lab, folder: Path) -> None:
    """Leaves the page and its screenshots in the folder."""
    path, start = folder / f"{lab.name}.html", time.process_time()
    pages.export(lab, path)
    seconds, size = time.process_time() - start, path.stat().st_size
    print(f"{lab.name:12} {size / 1e6:4.1f} MB {seconds:5.1f} s of CPU", flush=True)
    assert size < page_checks.MOST_BYTES
    with chromium() as browser:
        browser.open(path)
        browser.screenshot(folder / f"{lab.name}-desktop.png")
        assert page_checks.check_state(browser, lab) == lab.values()
        page_checks.check_worksheet(browser, lab)
        page_checks.check_controls(browser, lab)
        for name, screen in (("phone", PHONE), ("sideways", PHONE_SIDEWAYS)):
            browser.open(path, screen)
            browser.click("#steps li:first-child button")
            browser.screenshot(folder / f"{lab.name}-{name}.png")
            page_checks.check_fit(browser, screen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="LAB", help="default: all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="for pages and screenshots")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.names or labs.LABS:
            check(labs.find(name), folder)


if __name__ == "__main__":
    main()
