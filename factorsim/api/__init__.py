"""The Python interface. `factorsim` exports these names."""

from factorsim.advice.result import Advice
from factorsim.api.analysis import Analysis
from factorsim.api.panels import advise, analyze, estimate
from factorsim.api.replays import Replay
from factorsim.api.results import Results
from factorsim.api.studies import draw, load, replay, run
