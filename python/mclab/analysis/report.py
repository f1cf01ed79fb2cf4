"""The findings as one HTML page that needs no other file."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape

from ..mclab_python import version
from . import advice, drawing, limits
from .findings import Report

_MOST_DRAWN = 6  # senders; the others get their tables alone

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; overflow-wrap: anywhere }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 2px solid #0072b2 }
h3 { font-size: 1rem; margin-bottom: .3rem }
img { width: 100%; margin-top: 1rem }
.table { overflow-x: auto }
table { border-collapse: collapse }
th, td { text-align: left; vertical-align: top; padding: .3rem 1rem .3rem 0;
         border-bottom: 1px solid #ddd; font-variant-numeric: tabular-nums }
.figure { text-align: right; white-space: nowrap }
.caution { background: #fff4e0; border-left: 4px solid #e69f00; padding: .5rem .8rem }
.beside { display: flex; flex-wrap: wrap; gap: 0 3rem }
.beside > div { max-width: min(42rem, 100%) }
.small { color: #555; font-size: .9rem }
"""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], figures: range) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = (' class="figure"' * (place in figures) for place in range(len(cells)))
        return "".join(f"<{tag}{kind}>{escape(cell)}</{tag}>" for kind, cell in zip(kinds, cells))

    lines = [line("th", header)] * bool(header) + [line("td", row) for row in rows]
    return (
        '<div class="table"><table>'
        + "".join(f"<tr>{it}</tr>\n" for it in lines)
        + "</table></div>"
    )


def _picture(sender: Report, series: Report) -> str:
    picture = io.BytesIO()
    drawing.draw(sender, series).savefig(picture, format="png")
    text = "The causes, the points, the EVM by carrier and symbol, the curves and the phase noise"
    encoded = base64.b64encode(picture.getvalue()).decode()
    return f'<img alt="{text}" src="data:image/png;base64,{encoded}">'


def _limits(checks: list[Report]) -> str:
    rows = [
        [it["name"], "{value:.1f} {unit}".format(**it), str(it["limit"]), it["verdict"], it["note"]]
        for it in checks
    ]
    return (
        "<div><h3>Against 802.11a/g</h3>"
        + _table(["Check", "Measured", "Limit", "Verdict", ""], rows, range(1, 3))
        + f'<p class="small">{escape(limits.CAUTION)}</p></div>'
    )


def _section(sender: Report, series: Report, is_drawn: bool) -> list[str]:
    rows = [
        [
            row.title,
            f"{row.level_db:.1f} ± {max(row.uncertainty_db, 0.1):.1f} dB",
            f"{row.share:.0%}",
            f"{row.mended_evm_db:.1f} dB",
            row.measured,
            row.advice,
        ]
        for row in advice.ranked(sender)
    ]
    absent = [advice.TITLES[name] for name, level in sender["causes"].items() if level is None]
    return [
        f"<h2>{escape(advice.heading(sender))}</h2>",
        _table(
            ["Cause", "Level", "Share", "EVM if mended", "Measured", "What to do"],
            rows,
            range(1, 4),
        ),
        f'<p class="small">Not seen: {"; ".join(absent)}.</p>' * bool(absent),
        *(f'<p class="caution">{escape(text)}</p>' for text in sender["cautions"]),
        _picture(sender, series) if is_drawn else "",
        '<div class="beside"><div><h3>Readings</h3>',
        _table([], advice.readings(sender), range(0)),
        "</div>",
        _limits(sender["limits"]) if sender.get("limits") else "",
        "</div>",
    ]


def page(title: str, senders: list[Report], series: list[Report]) -> str:
    """The page for these senders, each with its kernel's series."""
    name = escape("".join(char if char.isprintable() else "\ufffd" for char in title))
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,"><title>{name}: analysis</title>',
        f"<style>{_STYLE}</style></head><body>",
        f"<h1>{name}</h1>",
        "<p>A cause's level is its error power over the signal's power. The levels add up to the"
        " EVM, so mend the largest first.</p>",
    ]
    for rank, (sender, its_series) in enumerate(zip(senders, series)):
        lines += _section(sender, its_series, rank < _MOST_DRAWN)
    lines.append(f'<p class="small">Made by mclab analyze {version}.</p></body></html>\n')
    return "\n".join(lines)
