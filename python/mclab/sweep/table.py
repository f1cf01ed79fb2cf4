"""A sweep's points as a table, for a terminal or a notebook."""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def to_html(self) -> str:
        """Every cell is text, whatever it holds."""

        def line(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        lines = [line("th", self.header), *(line("td", row) for row in self.rows)]
        notes = [f"<p>{html.escape(note)}</p>" for note in self.notes]
        return "\n".join(["<table>", *lines, "</table>", *notes])


def format_value(value: Any) -> str:
    """A parameter's value as a user would type it."""
    if isinstance(value, list):
        return ",".join(map(format_value, value))
    return value if isinstance(value, str) else f"{value:g}"


def table_of(points: Sequence[dict[str, Any]], swept: dict[str, str]) -> Table:
    """`swept` has the key in a point of each swept parameter, other than Eb/N0 and the method."""
    warned = list(dict.fromkeys(point["warning"] for point in points if point.get("warning")))

    def cells(point: dict[str, Any]) -> list[str]:
        def rate(key: str) -> str:
            return f"{point[key]:.2e}" if point.get(key) else "-"

        bound = "< " if point.get("upper_bound") else ""
        interval = (
            "{ci_low:.2e} to {ci_high:.2e}".format(**point)
            if point["ci_low"] < point["ci_high"]
            else "-"
        )
        counts = [f"{point[key]:,}" if point["bits"] else "-" for key in ("errors", "bits")]
        return [
            *(format_value(point[key]) for key in [*swept.values(), "ebn0_db"]),
            point["method"],
            f"{bound}{point['ber']:.3e}",
            interval,
            rate("ser"),
            rate("fer"),
            *counts,
            (point["kind"] if point["stop"] == "done" else point["stop"])
            + (", at the method's limit" if point.get("at_limit") else "")
            + (f" [{warned.index(point['warning']) + 1}]" if point.get("warning") else ""),
        ]

    header = [
        *swept,
        "Eb/N0",
        "method",
        "BER",
        "95% interval",
        "SER",
        "FER",
        "errors",
        "bits",
        "stopped by",
    ]
    notes = [f"[{number}] Warning: {warning}." for number, warning in enumerate(warned, start=1)]
    return Table(header, [cells(point) for point in points], notes)
