"""Prints docs/parameters.md, from the table of impairments."""

import importlib
from collections.abc import Iterator
from typing import Any

table, effects, study = (  # from the build tree
    importlib.import_module(f"gnuradio.mclab.{name}")
    for name in ("link.table", "sweep.effects", "link.study")
)

HEAD = """# Parameters of the impairments

Written by `./dev format` from the core's table, in the order of the chain. Each is a flag of
`mclab ber`, a key of a scenario file and an argument of `mclab.ber()`, the last two with
underscores. Where `mclab impair` takes one too, frequencies there are in hertz.
[Impairments](impairments.md) has the models. `mclab ber --help` also lists the signal's own flags,
among them an `--snr` that is measured on a data carrier.

A setting is named if nothing gives it an effect: in an error, or in a warning if release 0.1.0 had
it. In a sweep it is enough that one point uses it.
"""


def range_of(row: dict[str, Any]) -> str:
    if row["kind"] in ("word", "words"):
        return ", ".join(row["choices"].split())
    if row["kind"] == "whole" and row["high"] >= 2**63:
        return f"{row['low']:g} or more"
    return "" if row["kind"] == "object" else f"{row['low']:g} to {row['high']:g}"


def commands_of(entry: dict[str, Any], row: dict[str, Any]) -> str:
    takes = {
        "ber": not row["stream_only"],
        "impair": entry["in_streams"] and not row["link_only"],
        "budget": row["search"][0] != row["search"][1],
    }
    return ", ".join(command for command in takes if takes[command])


def lines() -> Iterator[str]:
    yield HEAD.rstrip()
    known = study.STUDY.parameters
    for group in dict.fromkeys(entry["group"] for entry in table.ENTRIES if entry["parameters"]):
        yield f"\n## {group.capitalize()}\n"
        yield "| Flag | Meaning | Range | Default | Needs | Commands |\n|---|---|---|---|---|---|"
        for entry in (entry for entry in table.ENTRIES if entry["group"] == group):
            for row in entry["parameters"]:
                default = None if row["stream_only"] else known[row["name"]].default
                cells = [
                    f"`--{row['name'].replace('_', '-')} {row['unit']}`",
                    row["help"],
                    range_of(row),
                    f"{default:g}" if isinstance(default, float) else str(default or ""),
                    effects.needs_in_words(known[row["name"]], known),
                    commands_of(entry, row),
                ]
                yield f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print(*lines(), sep="\n")
