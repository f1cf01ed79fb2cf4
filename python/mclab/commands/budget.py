"""mclab budget: find how much of an impairment a link can take."""

import argparse
import dataclasses
from typing import Any

from ..link.budgeting import LIMITS, find_budget
from ..link.study import STUDY
from . import common, sweeping

_UNITS = {
    "PERCENT": "%",
    "SPACINGS": " carrier spacings",
    "DB": " dB",
    "DEGREES": " degrees",
    "PPM": " ppm",
    "SAMPLES": " samples",
    "HZ:DBC,...": " dB above the given mask",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--find", required=True, metavar="NAME", help=", ".join(LIMITS).replace("_", "-")
    )
    parser.add_argument(
        "--target-ber", type=common.number, default=1e-4, metavar="BER", help="(default: 1e-4)"
    )
    parser.add_argument(
        "--loss",
        type=common.number,
        default=1,
        metavar="DB",
        help="the Eb/N0 that it may cost (default: 1)",
    )
    sweeping.add_scenario_arguments(parser, STUDY)
    parser.epilog = (
        "The other flags describe the link, as for mclab ber. The method is auto unless you name"
        " one."
    )
    parser.set_defaults(method="auto")


def run(arguments: argparse.Namespace) -> None:
    found = find_budget(
        STUDY.merged(arguments.scenario, **sweeping.settings_from(arguments, STUDY)),
        arguments.find,
        arguments.target_ber,
        arguments.loss,
    )
    if arguments.json:
        common.print_json(dataclasses.asdict(found))
        return
    _, start, end = LIMITS[found.parameter]
    side = "at least" if start > end else "at most"
    unit = _UNITS.get(STUDY.parameters[found.parameter].metavar, "")
    print(
        f"{found.parameter}: {side} {found.value:.4g}{unit}"
        + (", where the search ends" if found.at_limit else "")
    )
    print(
        f"A BER of {found.target_ber:g} then needs {found.ebn0_db + found.loss_db:.2f} dB instead"
        f" of {found.ebn0_db:.2f} dB (method {found.method}, {found.kind})."
    )
    if check := found.check:
        print(f"There {found.method} gives {found.ber:.2e}. {_describe(check, found.method)}")
    if found.warning:
        print(f"Warning: {found.warning}.")


def _describe(check: dict[str, Any], first_method: str) -> str:
    name = check["method"] + (" with another seed" if check["method"] == first_method else "")
    if check["upper_bound"]:
        return f"As a check, {name} gives less than {check['ber']:.2e}."
    return "As a check, {} gives {ber:.2e} (95%: {ci_low:.2e} to {ci_high:.2e}).".format(
        name, **check
    )
