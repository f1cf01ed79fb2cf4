"""BER curves from Python."""

from collections.abc import Sequence
from typing import Any, Optional, Union

from ..files import plotting
from ..files.text import AnyPath
from . import plot, runner
from .results import Results
from .study import find_study


def ber(
    scenario: Optional[AnyPath] = None,
    *,
    workers: Optional[int] = None,
    output: Optional[AnyPath] = None,
    progress: Optional[runner.Progress] = None,
    **settings: Any
) -> Results:
    """`mclab ber` as a function. The settings are its flags, and a list of values is swept.

    With `output`, the results are saved as they grow, and the same call resumes them.
    """
    study = find_study("ofdm")
    return runner.run(study, study.scenario(scenario, **settings), workers, output, progress)


def plot_results(
    path: Union[AnyPath, Results, None],
    *results: Results,
    names: Sequence[str] = (),
    x: Optional[str] = None
) -> Any:
    """Draws the results against `x`: by default Eb/N0, or else the number that was swept.

    Returns the Matplotlib figure. It is saved too, unless the path is None or is left out.
    """
    if isinstance(path, Results):
        return plot_results(None, path, *results, names=names, x=x)
    figure = plot.draw(results, names, x)
    if path is not None:
        plotting.save_figure(figure, path)
    return figure
