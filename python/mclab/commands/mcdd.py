"""mclab mcdd: analyze and design a multicarrier demultiplexer and demodulator."""

import argparse
import dataclasses

from ..files import plotting
from ..files.atomic import write_json
from ..mcdd import costs, designing, drawing
from ..mcdd.study import GROUPS, STRUCTURES, STUDY, analysis_of, carrier_of
from ..sweep.study import Point
from . import common, sweeping


def _add_chain_arguments(parser: argparse.ArgumentParser, without: tuple[str, ...]) -> None:
    common.add_json_argument(parser)
    parser.add_argument(
        "--target-ber", type=common.number, default=1e-5, metavar="BER", help="(default: 1e-5)"
    )
    sweeping.add_parameters(
        parser,
        {
            heading: [item for item in group if item.name not in without]
            for heading, group in GROUPS.items()
        },
    )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    curves = common.add_action(
        actions,
        "ber",
        "predict or simulate the bit error rate of one carrier",
        lambda arguments: sweeping.run(arguments, STUDY),
    )
    sweeping.add_arguments(curves, STUDY)

    search = common.add_action(
        actions, "design", "find the cheapest filters that meet a target", design
    )
    _add_chain_arguments(search, ("structure", "attenuation", *designing.DESIGNED))
    search.add_argument(
        "--loss",
        type=common.number,
        default=0.5,
        metavar="DB",
        help="against ideal QPSK (default: 0.5)",
    )
    search.add_argument(
        "-o", "--output", metavar="FILTERS.json", help="save the taps, also as integers"
    )
    search.add_argument("--plot", metavar="FILE", help="draw the loss against lengths and bits")

    _add_chain_arguments(
        common.add_action(
            actions, "compare", "list the cost and the loss of the three structures", compare
        ),
        ("structure", "bits"),
    )


def design(arguments: argparse.Namespace) -> None:
    point = STUDY.point(**sweeping.settings_from(arguments, STUDY))
    if arguments.plot:
        plotting.check_picture_path(arguments.plot)
    found = designing.find_design(point, arguments.target_ber, arguments.loss)
    document = {
        **designing.taps_document(point, found),
        **dataclasses.asdict(found),
        "target_ber": arguments.target_ber,
    }
    if arguments.output:
        write_json(arguments.output, document)
    if arguments.json:
        common.print_json(document)
    else:
        print(
            f"Halfband: Ltap {found.ltap}, {found.bits} bits, as integers"
            f" {document['halfband']['integers']}"
        )
        print(f"Detection filter: {found.detection_taps} taps")
        print(
            f"Loss: {found.loss_db:.3f} dB at a BER of {arguments.target_ber:g}, on carrier"
            f" {found.carrier}"
            + (f", the worst of {point['channels']}" if point["carrier"] is None else " alone")
        )
        print(f"Cost: {found.multiplications:g} real multiplications a symbol, for all channels")
    if arguments.plot:
        plotting.save_figure(
            drawing.draw_design(point, found, arguments.target_ber), arguments.plot
        )


def compare(arguments: argparse.Namespace) -> None:
    settings, rows = sweeping.settings_from(arguments, STUDY), []
    # Each filter setting has its effect on one of the structures.
    given = STUDY.merged(ebn0=0, **settings)
    if swept := STUDY.axes(given):
        raise ValueError(f"{swept[0]} must have one value here")
    estimates = {"single-stage": costs.single_stage_rate, "polyphase": costs.polyphase_rate}
    for structure in STRUCTURES:
        point: Point = {**given, "structure": structure}
        estimate = None
        if structure in estimates and point["spacing"] > 1:  # a filter half a symbol rate wide
            ripple = 10 ** (-point["attenuation"] / 10)
            estimate = point["channels"] * estimates[structure](
                point["channels"], point["spacing"], 0.5, ripple
            )
        (loss,) = designing.losses_at(point, [arguments.target_ber])
        rows.append(
            {
                "structure": structure,
                "multiplications": designing.multiplications(point),
                "estimate": estimate,
                "loss_db": loss if loss < float("inf") else None,
                **analysis_of(point).levels(),
            }
        )
    if arguments.json:
        common.print_json({"structures": rows})
        return
    keys = ("multiplications", "estimate", "loss_db")
    common.print_table(
        [
            "structure",
            "multiplications a symbol",
            "Salhany's estimate",
            f"loss of carrier {carrier_of(given)} (dB)",
        ],
        [
            [row["structure"], *("-" if row[key] is None else f"{row[key]:.4g}" for key in keys)]
            for row in rows
        ],
    )
