"""Monte Carlo replication suite for high-dimensional factor models.

The names in `__all__` are the public interface. They load on first use, so the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from factorsim import declare
from factorsim.errors import EstimationError, InputError, RunError
from factorsim.params import noise_level
from factorsim.version import __version__

if TYPE_CHECKING:
    from factorsim.api import Advice, Replay, Results, advise, analyze, draw, estimate, load, replay, run
    from factorsim.api.analysis import Analysis
    from factorsim.dgps.draw import Draw
    from factorsim.estimators.estimate import Estimate

__all__ = [
    "Advice",
    "Analysis",
    "Draw",
    "Estimate",
    "EstimationError",
    "InputError",
    "Replay",
    "Results",
    "RunError",
    "__version__",
    "advise",
    "analyze",
    "declare",
    "draw",
    "estimate",
    "load",
    "noise_level",
    "replay",
    "run",
]

# A plug-in that imports these two should not wait for pandas.
_LIGHT = {"Draw": "factorsim.dgps.draw", "Estimate": "factorsim.estimators.estimate"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'factorsim' has no attribute '{name}'")
    return getattr(import_module(_LIGHT.get(name, "factorsim.api")), name)


def __dir__() -> list[str]:
    return __all__
