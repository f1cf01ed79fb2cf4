"""The `mclab` command. Each subcommand is a module with `add_arguments`, and `run` or actions."""

import argparse
import contextlib
import importlib
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NoReturn, Optional

from ..files import guard
from ..files.text import unknown_name
from ..mclab_python import version
from ..sweep.launcher import is_mpi_worker
from . import helping


def _summaries() -> dict[str, str]:
    """A module is a subcommand if its docstring starts "mclab NAME: summary."

    The files are read, not imported, so that a command loads only what it needs.
    """
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.py")):
        if line := re.match(rf'"""mclab {path.stem}: (.*)\.', path.read_text("utf-8")):
            found[path.stem] = line[1]
    return found


SUBCOMMANDS = _summaries()
# The flags that name a file to write, by their `dest`. Other outputs are checked when written.
_OUTPUTS = {
    "output": "-o",
    "plot": "--plot",
    "pcap": "--pcap",
    "csi": "--csi",
    "export": "--export",
}


class _Stopped(KeyboardInterrupt):
    """A signal, raised like Ctrl-C so that partial files are removed and checkpoints saved."""


@contextlib.contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Takes SIGTERM and SIGHUP, unless the caller has: nohup ignores the second."""
    in_main = threading.current_thread() is threading.main_thread()
    ours = [
        number
        for number in (signal.SIGTERM, signal.SIGHUP)
        if in_main and signal.getsignal(number) == signal.SIG_DFL
    ]

    def stop(number: int, _: object) -> None:
        for each in ours:  # a closing terminal sends two, and the second would cut the clean-up
            signal.signal(each, signal.SIG_IGN)
        raise _Stopped(number)

    for number in ours:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=helping.Formatter, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so -0.1,0.2 and -5:1:5 are values

    def parse_known_args(self, *arguments: Any, **options: Any) -> Any:
        known, rest = super().parse_known_args(*arguments, **options)
        if rest and rest[0].startswith("--"):
            raise unknown_name("flag", rest[0].split("=")[0], self._option_string_actions)
        return known, rest

    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _dispatch(argv: Sequence[str]) -> None:
    parser = Parser(prog="mclab", description="A laboratory for multicarrier receivers.")
    parser.epilog = "`mclab COMMAND --help` has its flags and examples. Start with `mclab demo`."
    parser.add_argument("--version", action="version", version=f"mclab {version}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=summary[0].upper() + summary[1:] + "."
        )
        if argv and argv[0] == name:
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(subparser)
            helping.add_examples(subparser, name)
            subparser.set_defaults(run=getattr(module, "run", None))
    arguments = parser.parse_args(argv or ["--help"])
    named = {flag: getattr(arguments, dest, None) for dest, flag in _OUTPUTS.items()}
    outputs = {flag: path for flag, path in named.items() if path and isinstance(path, (str, Path))}
    with guard.protecting(outputs):
        arguments.run(arguments)
    sys.stdout.flush()


def _say(message: object) -> None:
    print("mclab:", " ".join(str(message).splitlines()), file=sys.stderr)


def main(argv: Optional[Sequence[str]] = None) -> int:
    """Bad input gets one line on stderr and exit status 2."""
    try:
        with _stopping_cleanly(), warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            _dispatch(sys.argv[1:] if argv is None else argv)
        return 0
    except BrokenPipeError:  # the reader has gone, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}" if error.filename else error)
    except ValueError as error:
        if is_mpi_worker():  # rank 0 has met the same input, and reports it
            return 0
        _say(error)
    except MemoryError:
        _say("out of memory")
    except _Stopped as stopped:
        with contextlib.suppress(OSError):  # after SIGHUP there may be no terminal
            _say(f"stopped by {signal.Signals(stopped.args[0]).name}")
        return 128 + int(stopped.args[0])
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    return 2
