"""What the commands that sweep a scenario share."""

import argparse
import os
import signal
from collections.abc import Mapping, Sequence
from typing import Any

from ..files import plotting
from ..sweep.curves import plot_results
from ..sweep.effects import check_effects
from ..sweep.parameters import Parameter
from ..sweep.results import Results, key_of
from ..sweep.runner import run_points
from ..sweep.study import Scenario, Study
from ..sweep.workers import start_workers
from . import common


def add_scenario_arguments(parser: argparse.ArgumentParser, study: Study) -> None:
    parser.epilog = (
        "A list (4,16) or a range (0:2:20) of values is swept. Each flag is also a key of the "
        "scenario file, which the flags override."
    )
    parser.add_argument(
        "scenario", nargs="?", metavar="SCENARIO.toml", help="a file, or a shipped scenario's name"
    )
    common.add_json_argument(parser)
    add_parameters(parser, study.all_groups)


def add_parameters(
    parser: argparse.ArgumentParser, groups: Mapping[str, Sequence[Parameter]]
) -> None:
    for heading, parameters in groups.items():
        group = parser.add_argument_group(heading)
        for item in parameters:
            shown = (
                "" if item.default in (None, "") else f" (default: {_format_default(item.default)})"
            )
            group.add_argument(
                item.flag,
                metavar=item.metavar,
                default=argparse.SUPPRESS,
                help=item.help.replace("%", "%%") + shown,
            )


def _format_default(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_format_default, value))
    return value if isinstance(value, str) else f"{value:g}"


def settings_from(arguments: argparse.Namespace, study: Study) -> dict[str, Any]:
    known = study.parameters
    return {key: value for key, value in vars(arguments).items() if key in known}


def scenario_from(arguments: argparse.Namespace, study: Study) -> Scenario:
    settings = settings_from(arguments, study)
    scenario = study.merged(arguments.scenario, **settings)
    check_effects(scenario, study.parameters, given=settings)
    return scenario


def add_arguments(parser: argparse.ArgumentParser, study: Study) -> None:
    add_scenario_arguments(parser, study)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="save as JSON, or as CSV if named so; the same command resumes it",
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the curves, as PNG, PDF, SVG or EPS")
    common.add_workers_argument(parser)


def print_results(results: Results, study: Study) -> None:
    swept = [name for name in study.axes(results.scenario) if name not in ("ebn0", "method")]
    warned = list(dict.fromkeys(filter(None, (point.get("warning") for point in results.points))))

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
            *(_format_default(point[key_of(name)]) for name in [*swept, "ebn0"]),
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
    common.print_table(header, [cells(point) for point in results.points])
    for number, warning in enumerate(warned, start=1):
        print(f"[{number}] Warning: {warning}.")


def run(arguments: argparse.Namespace, study: Study) -> None:
    with start_workers(arguments.workers) as workers:
        if not workers:
            return
        scenario = scenario_from(arguments, study)
        if arguments.plot:
            plotting.check_picture_path(arguments.plot)
            if arguments.output and os.path.realpath(arguments.plot) == os.path.realpath(
                arguments.output
            ):
                raise ValueError("--plot and -o name the same file")
        earlier = signal.signal(
            signal.SIGTERM, signal.default_int_handler
        )  # as batch systems stop a job
        try:
            with common.progress_bar(
                1, "point", bar_format="{l_bar}{bar}| {n:.1f}/{total} points [{elapsed}]"
            ) as bar:

                def progress(done: float, total: int) -> None:
                    bar.total = total
                    bar.update(max(0, done - bar.n))

                results = run_points(study, scenario, workers, arguments.output, progress)
        finally:
            signal.signal(signal.SIGTERM, earlier)
    if arguments.json:
        common.print_json(results.to_dict())
    else:
        print_results(results, study)
    if arguments.plot:
        plot_results(arguments.plot, results)
