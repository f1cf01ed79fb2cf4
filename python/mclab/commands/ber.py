"""mclab ber: measure or predict the bit error rate of an OFDM link."""

import argparse

from ..link.study import STUDY
from . import sweeping


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sweeping.add_arguments(parser, STUDY)


def run(arguments: argparse.Namespace) -> None:
    sweeping.run(arguments, STUDY)
