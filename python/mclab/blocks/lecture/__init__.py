"""The parts of the labs' window, as Qt blocks. The package does not import them, or Qt."""

from .banner import ber_banner
from .curve import ber_curve
from .layout import fit_lecture
from .plots import lab_plots
from .worksheet import worksheet

__all__ = ["ber_banner", "ber_curve", "fit_lecture", "lab_plots", "worksheet"]
