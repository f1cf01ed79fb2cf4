"""A laboratory for multicarrier receivers: inject an impairment, measure it and undo it."""
# flake8: noqa: F401, F403

import typing as _typing

from . import mcdd
from .analysis.description import load_signal
from .analysis.running import analyze
from .blocks.prediction import ber_predictor
from .blocks.sinks import adc_file_sink
from .blocks.wireshark import pcap_sink
from .files.adc_file import load_adc, save_adc
from .files.samples import open_recording
from .link import ponnuru, theory
from .link.budgeting import budget
from .link.profiles import profile, profile_names
from .mclab_python import *
from .mclab_python import version as __version__
from .sweep.curves import ber, plot_results
from .sweep.results import load_results

if not _typing.TYPE_CHECKING:  # it would make every misspelt name a module
    from .short_names import find_short_name as __getattr__

# A star import must not replace GNU Radio's own `blocks`.
__all__ = [name for name in dir() if not name.startswith("_") and name != "blocks"]
