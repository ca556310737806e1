"""The Python interface. `factorsim` exports these names."""

from factorsim.api.panels import analyze, estimate
from factorsim.api.replays import Replay
from factorsim.api.results import Results
from factorsim.api.studies import draw, load, replay, run
from factorsim.empirical.analysis import Analysis

__all__ = ["Analysis", "Replay", "Results", "analyze", "draw", "estimate", "load", "replay", "run"]
