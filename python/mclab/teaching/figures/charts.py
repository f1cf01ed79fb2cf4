"""The figures that are not BER curves, by name. Ponnuru has only one, which is here."""

import numpy as np

from ... import mclab_python as native
from ...link import ponnuru
from . import poggioni, salhany
from .lines import Chart, Drawn, Rows, lines


def interference(full: bool) -> Drawn:
    """Ponnuru's Fig. 5."""
    rows: Rows = []
    for lanes in (6, 8):
        powers = native.interference(ponnuru.adc(10, lanes), ponnuru.FFT_SIZE)[1]
        rows += [
            {
                "converter": f"{lanes} lanes",
                "carrier": k,
                "level_db": 10 * np.log10(power / powers[1]),
            }
            for k, power in enumerate(powers)
            if power > 1e-9
        ]
    return lines(
        rows,
        "converter",
        "carrier",
        "level_db",
        "o",
        xlabel="Interfering carrier",
        ylabel="Level (dB)",
        title="What reaches carrier 1 at 10% mismatch",
    )


CHARTS: dict[str, Chart] = {"ponnuru-5": interference, **poggioni.CHARTS, **salhany.CHARTS}
