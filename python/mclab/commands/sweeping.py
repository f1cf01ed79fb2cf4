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
from ..sweep.results import Results
from ..sweep.runner import run_points
from ..sweep.study import Scenario, Study
from ..sweep.table import format_value
from ..sweep.workers import start_workers
from . import common, helping


def add_scenario_arguments(parser: argparse.ArgumentParser, study: Study) -> None:
    parser.epilog = (
        "A list (4,16) or a range (0:2:20) of values is swept. Each flag is also a key of the "
        "scenario file, which the flags override.\n\nMethods:\n" + helping.methods_of(study.name)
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
                "" if item.default in (None, "") else f" (default: {format_value(item.default)})"
            )
            group.add_argument(
                item.flag,
                metavar=item.metavar,
                default=argparse.SUPPRESS,
                help=item.help.replace("%", "%%") + shown,
            )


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


def print_results(results: Results) -> None:
    table = results.table()
    common.print_table(table.header, table.rows)
    for note in table.notes:
        print(note)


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
        print_results(results)
    if arguments.plot:
        plot_results(arguments.plot, results)
