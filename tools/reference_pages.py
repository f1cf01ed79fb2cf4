"""Writes the C, C++ and Python reference as one set of Doxygen pages.

The C headers have plain comments, without markup. Doxygen is given copies in its own notation,
and a page that is made from the Python package's signatures and docstrings.
"""

import argparse
import inspect
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from gnuradio import mclab

ROOT = Path(__file__).resolve().parents[1]

SETTINGS = """
PROJECT_NAME = gr-mclab
PROJECT_NUMBER = {version}
INPUT = .
RECURSIVE = YES
STRIP_FROM_PATH = .
STRIP_FROM_INC_PATH = .
HTML_OUTPUT = "{output}"
GENERATE_LATEX = NO
HAVE_DOT = NO
QUIET = YES
EXTRACT_ALL = YES
EXTRACT_STATIC = YES
TYPEDEF_HIDES_STRUCT = YES
JAVADOC_AUTOBRIEF = YES
SORT_MEMBER_DOCS = NO
VERBATIM_HEADERS = NO
MARKDOWN_SUPPORT = NO
MACRO_EXPANSION = YES
EXPAND_ONLY_PREDEF = YES
PREDEFINED = MCLAB_API= GR_MCLAB_API= MCLAB_BEGIN_DECLS= MCLAB_END_DECLS=
"""

FRONT_PAGE = """/** @mainpage
- <a href="files.html">C</a>: each header in mclab/ describes one object of libmclab.
- <a href="namespacegr_1_1mclab.html">C++</a>: the GNU Radio blocks.
- @subpage python "Python": all that <tt>from gnuradio import mclab</tt> gives.
*/
"""


def marked_up(text: str) -> str:
    """Plain text in Doxygen's notation. Indented lines are tables or formulas, and stay aligned."""
    text = re.sub(r'([\\@&<>#%"$])', r"\\\1", text)
    text = re.sub(r"`([^`]+)`", r"<tt>\1</tt>", text)
    text = re.sub(r"^-", r"\\-", text, flags=re.M)  # or it would start a list
    return re.sub(r"(^  .*\n?)+", lambda lines: f"<pre>\n{lines[0]}</pre>\n", text, flags=re.M)


def translated(header: str) -> str:
    """A C header whose comments document the file, the next declaration, or the field before."""

    def translate(comment: re.Match) -> str:
        before = header[header.rfind("\n", 0, comment.start()) + 1 : comment.start()]
        if before.strip():
            return f"/**< {marked_up(' '.join(comment[1].split()))} */"
        text = marked_up(re.sub(r"\n *\* ?", "\n", comment[1].strip()))
        return f"/** {text} */" if comment.start() else f"/** @file\n{text} */"

    return re.sub(r"/\*(.*?)\*/", translate, header, flags=re.S)


def described(name: str, value: Any) -> str:
    """A signature and a docstring. pybind11 writes the signature into the docstring itself."""
    text = inspect.cleandoc(value.__doc__ or "")
    if inspect.isfunction(value):
        text = f"{name}{inspect.signature(value)}\n\n{text}"
    elif not text.startswith(f"{name}("):
        text = f"{name}\n\n{text}"
    text = re.sub(r"\bself: [\w.]+(, )?|gnuradio\.mclab\.mclab_python\.", "", text)
    return "@verbatim\n" + text.strip().replace("*/", "* /").replace("/*", "/ *") + "\n@endverbatim"


def ours(value: Any) -> bool:
    """False for what a module merely imports from another package, and for constants."""
    home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
    return str(home).startswith(mclab.__name__)


def python_entries(module: ModuleType, prefix: str) -> Iterator[str]:
    """The module's functions and classes, then those of the modules that it offers by name."""
    members = sorted((name, value) for name, value in vars(module).items() if name[0] != "_")
    for name, value in members:
        if ours(value) and callable(value):
            yield f"@section {prefix.replace('.', '_')}_{name} {prefix}.{name}"
            yield described(name, value)
            for part in vars(value) if inspect.isclass(value) else ():
                member = getattr(value, part, None)
                if (part == "__init__" or part[0] != "_") and (
                    callable(member) or isinstance(member, property)
                ):
                    yield described(part, member)
    for name in ("core", "mcdd", "ponnuru", "theory") if module is mclab else ():
        yield from python_entries(getattr(mclab, name), f"{prefix}.{name}")


def write(output: Path) -> None:
    """Writes index.html and the pages that it leads to."""
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for header in (ROOT / "include").rglob("*.h"):
            copy = Path(folder, header.relative_to(ROOT / "include"))
            copy.parent.mkdir(parents=True, exist_ok=True)
            is_c = header.parent == ROOT / "include/mclab"
            text = header.read_text("utf-8")
            copy.write_text(translated(text) if is_c else text, "utf-8")
        python = "\n".join(python_entries(mclab, "mclab"))
        pages = f"{FRONT_PAGE}/** @page python Python\n@tableofcontents\n{python}\n*/\n"
        Path(folder, "pages.dox").write_text(pages, "utf-8")
        settings = SETTINGS.format(version=mclab.__version__, output=output.resolve())
        subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=folder, check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="tools/reference", description=__doc__)
    parser.add_argument("out_dir", type=Path)
    out_dir = parser.parse_args().out_dir
    write(out_dir)
    print(out_dir / "index.html")
