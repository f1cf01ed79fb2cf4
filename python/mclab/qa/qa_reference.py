"""The reference pages, and the comments that they are made from."""

import html
import re
import subprocess

import support

HEADERS = sorted(support.ROOT.glob("include/mclab/*.h"))
FUNCTION = r"^(?:MCLAB_API|static inline) [^(;]*?(\w+)\("


def words_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", page.read_text("utf-8"))).split())


def uncommented(header):
    """The functions without a comment that ends on the line above them."""
    return [
        found[1]
        for found in re.finditer(FUNCTION, header, re.M)
        if not re.search(r"^(/\*| (?=\*)).*\*/\n\Z", header[: found.start()], re.M)
    ]


class Reference(support.TestCase):
    def test_every_public_function_has_a_comment_of_its_own(self):
        shared = "/* Both. */\nMCLAB_API int a(void);\nMCLAB_API int *b(void);\n"
        self.assertEqual(uncommented(shared), ["b"])
        missing = [f"{h.name}: {name}" for h in HEADERS for name in uncommented(h.read_text())]
        self.assertEqual(missing, [])

    def test_the_pages_hold_every_function_with_its_comment(self):
        subprocess.run([support.ROOT / "tools/reference", self.folder], check=True)
        for header in HEADERS:
            (page,) = (
                page
                for page in self.folder.glob(f"*{header.stem.replace('_', '__')}_8h.html")
                if f" mclab/{header.name} File Reference" in words_of(page)
            )
            words = words_of(page)
            for name in re.findall(FUNCTION, header.read_text(), re.M):
                self.assertIn(f"{name}()", words)
            if header.name == "one_tap.h":
                self.assertIn("out = in / channel, and weights = |channel|^2", words)
        python = words_of(self.folder / "python.html")
        for expected in ("mclab.theory.predict", "mclab.core.channelizer", "set_ebn0_db(ebn0_db"):
            self.assertIn(expected, python)


if __name__ == "__main__":
    support.main()
