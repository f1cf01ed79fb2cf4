"""The labs: one module describes each, and `lab.py` says how."""

from ...files.text import unknown_name
from .amplifier import Amplifier
from .channelizer import Channelizer
from .doppler import Doppler
from .iq import Iq
from .lab import Lab, Plot, Series, Slider, Step, Switch, View, curve
from .mismatch import Mismatch
from .mystery import Mystery
from .offset import Offset
from .phase_noise import PhaseNoise
from .pilots import Pilots
from .prefix import Prefix
from .timing import Timing

__all__ = ["LABS", "Lab", "Plot", "Series", "Slider", "Step", "Switch", "View", "curve", "find"]

# In an order in which a course can take them.
LABS: dict[str, Lab] = {
    lab.name: lab
    for lab in (
        Offset(),
        Prefix(),
        Timing(),
        Pilots(),
        PhaseNoise(),
        Iq(),
        Amplifier(),
        Mismatch(),
        Doppler(),
        Channelizer(),
        Mystery(),
    )
}


def find(name: str) -> Lab:
    """The lab of this name, in any case."""
    if name.lower() not in LABS:
        raise unknown_name("lab", name, sorted(LABS))
    return LABS[name.lower()]
