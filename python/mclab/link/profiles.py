"""Delay profiles, by name or from a file."""

import csv
import functools
import math
import re
from pathlib import Path
from typing import Any, Optional

from .. import mclab_python as native
from ..files.table import TIME_UNITS, read_table
from ..files.text import AnyPath, is_number, unknown_name

# A profile as plain data: {"paths": [[delay, power, spectrum, rice_k, los_doppler], ...]}, with the
# delays in seconds and a usual "sample_rate", or else in samples. One that scales with a delay
# spread says so in "is_scaled". A fixed channel is {"taps": ...}.
Description = dict[str, Any]

_USUAL_RATE = 20e6
_USUAL_SPREAD = 100e-9  # the nominal one of TR 38.901


def _exponential(taps: int, decay: float, spacing: float = 1) -> list[list[Any]]:
    if not 1 <= taps <= 1024 or not decay > 0:
        raise ValueError("an exponential profile has 1 to 1024 taps and a decay above 0")
    return [[k * spacing, math.exp(-k / decay), "jakes", 0, 0] for k in range(taps)]


@functools.lru_cache
def _built_in() -> dict[str, Description]:
    lines = (Path(__file__).parents[1] / "data" / "profiles.csv").read_text().splitlines()
    table: dict[str, Description] = {}
    for name, delay, power, spectrum, k, los in list(
        csv.reader(line for line in lines if line[0] != "#")
    )[1:]:
        rate = 8e6 if name.startswith("COST") else _USUAL_RATE
        path = [float(delay) * 1e-9, 10 ** (float(power) / 10), spectrum, float(k), float(los)]
        table.setdefault(name, {"paths": [], "sample_rate": rate})["paths"].append(path)
        if re.fullmatch("TDL-.", name):
            table[name]["is_scaled"] = True
    return {
        "RAYLEIGH": {"paths": _exponential(1, 1)},
        "HUYNH": {"paths": _exponential(100, 100)},
        "EXPONENTIAL_17": {"paths": _exponential(17, 2, 50e-9), "sample_rate": _USUAL_RATE},
        # The papers take the Rice factor over all paths, where the tables put it on the first.
        "RUGINI_D": {**table["HIPERLAN2_D"], "rice_k": 10.0},
        "POGGIONI_RA": {**table["COST207_RA6"], "rice_k": 1.0},
        **table,
    }


def profile_names() -> list[str]:
    return list(_built_in())


def find_profile(name: str) -> Optional[Description]:
    """Also exp:TAPS:DECAY, whose power falls by e every DECAY samples."""
    match = re.fullmatch(r"exp:(\d{1,9}):(\d+\.?\d*)", name.lower())
    if match:
        return {"paths": _exponential(int(match[1]), float(match[2]))}
    return next(
        (found for known, found in _built_in().items() if known.lower() == name.lower()), None
    )


def read_channel_file(path: AnyPath) -> Description:
    """A table with the columns re and im, or a delay and a power with their units."""
    table = read_table(path, at_least=2)
    names = [re.findall(r"[^\W_]+", name.lower()) for name in table.names]

    def column(*starts: str) -> Optional[int]:
        return next((i for i, words in enumerate(names) if words and words[0] in starts), None)

    re_column, im_column = column("re", "real", "i"), column("im", "imag", "imaginary", "q")
    if re_column is not None and im_column is not None:
        return {"taps": table.values[:, [re_column, im_column]].tolist()}
    delay, power = column("delay", "tau"), column("power", "gain")
    if delay is None or power is None:
        raise ValueError(
            f"{path} needs a header: re,im for fixed taps, or delay_ns,power_db for a profile"
        )
    unit = names[delay][-1]
    if unit not in (*TIME_UNITS, "samples") or names[power][-1] not in ("db", "linear"):
        raise ValueError(
            f"{path}: name the units, as in delay_ns, delay_us or delay_samples, and power_db or"
            " power_linear"
        )
    levels = table.values[:, power]
    powers = 10 ** ((levels - levels.max()) / 10) if names[power][-1] == "db" else levels
    k = column("rice", "k")
    paths = [
        [row[delay] * TIME_UNITS.get(unit, 1), level, "jakes", 0 if k is None else row[k], 0]
        for row, level in zip(table.values.tolist(), powers.tolist())
    ]
    return {"paths": paths, **({} if unit == "samples" else {"sample_rate": _USUAL_RATE})}


def check_description(description: Description) -> Description:
    """For one that comes from a saved result or a scenario."""
    key, width = ("taps", 2) if "taps" in description else ("paths", 5)
    rows = description.get(key)
    if (
        not isinstance(rows, list)
        or not all(
            isinstance(row, list) and len(row) == width and all(map(is_number, row[:2] + row[3:]))
            for row in rows
        )
        or not all(is_number(description.get(name, 1)) for name in ("sample_rate", "rice_k"))
    ):
        raise ValueError(f"a channel's {key} must be lists of {width} values")
    return {"name": key, **description}


def sample_rate_of(description: Description, sample_rate: Optional[float]) -> float:
    """The one that is given, or else the usual one for this profile."""
    usual: float = description.get("sample_rate", _USUAL_RATE)
    return sample_rate or usual


def _stretch(description: Description, delay_spread: Optional[float]) -> float:
    if delay_spread is None:
        return _USUAL_SPREAD / 1e-9 if description.get("is_scaled") else 1
    if not description.get("is_scaled"):
        raise ValueError("delay_spread has no effect without one of the profiles TDL-A to TDL-E")
    if not 1e-12 <= delay_spread <= 1e-2:
        raise ValueError(f"delay_spread must be from 1e-12 to 0.01 seconds, not {delay_spread:g}")
    return delay_spread / 1e-9


def paths_of(
    description: Description,
    sample_rate: Optional[float],
    rice_k: Optional[float],
    spectra: str,
    delay_spread: Optional[float] = None,
) -> list[native.path]:
    """The paths as the core takes them, with their delays in samples."""
    if spectra not in ("jakes", "table"):
        raise unknown_name("spectra", spectra, ("jakes", "table"))
    if sample_rate is not None and not 0 < sample_rate <= 1e13:
        raise ValueError(f"sample_rate must be above 0 and at most 1e13, not {sample_rate:g}")
    scale = _stretch(description, delay_spread)
    scale *= sample_rate_of(description, sample_rate) if "sample_rate" in description else 1
    rice_k = description.get("rice_k") if rice_k is None else rice_k
    rows = description["paths"]
    if any(row[3] < 0 for row in rows) or rice_k is not None and not 0 <= rice_k <= 1e12:
        raise ValueError("a Rice factor must be from 0 to 1e12")
    scattered = [power / (1 + k) for _, power, _, k, _ in rows]
    first = min(range(len(rows)), key=lambda i: rows[i][0], default=0)
    paths = []
    for i, (delay, _, spectrum, k, los_doppler) in enumerate(rows):
        los = k * scattered[i] if rice_k is None else rice_k * sum(scattered) * (i == first)
        shape = (spectrum, los, los_doppler) if spectra == "table" else ("jakes", los, 0)
        paths.append(native.path(round(delay * scale, 9), scattered[i], *shape))
    return paths


def profile(
    name: AnyPath,
    sample_rate: Optional[float] = None,
    rice_k: Optional[float] = None,
    spectra: str = "jakes",
    delay_spread: Optional[float] = None,
) -> list[native.path]:
    """The paths of a built-in profile or a CSV file, for the fading and EFDOM blocks.

    `rice_k` replaces any line of sight by one on the first path, with so many times all the
    scattered power. `spectra` is "jakes" on every path, as in the papers, or "table" for COST 207's
    classes. `delay_spread` is the rms delay of TDL-A to TDL-E, in seconds.
    """
    description = find_profile(str(name))
    if description is None:
        if not Path(name).suffix and not Path(name).exists():
            raise unknown_name("profile", str(name), profile_names())
        description = read_channel_file(name)
    if "paths" not in description:
        raise ValueError(f"{name} holds fixed taps, not a delay profile")
    return paths_of(description, sample_rate, rice_k, spectra, delay_spread)
