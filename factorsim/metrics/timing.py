"""What an estimate costs."""

import time
from functools import cache

import numpy as np

from factorsim import declare
from factorsim.arrays import Floats
from factorsim.dgps.draw import Truth
from factorsim.estimators.sample import Estimator, Sample, Streams
from factorsim.linalg import Dense
from factorsim.linalg.gappy import Gappy


def _alone(data: Sample, b: int, raw: Floats, complete: Floats, streams: Streams) -> Sample:
    """Panel b with nothing cached."""
    alone = data.like((Dense if data.gaps is None else Gappy)(raw[b : b + 1]), Truth(data.truth.draws[b : b + 1]))
    alone.complete, alone.streams = Dense(complete[b : b + 1]), lambda name: streams(name)[b : b + 1]
    return alone


@declare.metric(family="cost", kind="duration", best="low", reproducible=False, use="It runs each estimator once more.")
def seconds(data: Sample, estimator: Estimator) -> Floats:
    """CPU seconds for one estimate from the raw panel, on one thread.

    Estimators share one decomposition in a study, and the first to ask would pay for it. So each is timed on one
    panel at a time with nothing shared, its preprocessing and its rule for r included.
    """
    estimator(data)  # a first call also pays for imports
    raw, complete, spent = data.raw.dense(), data.complete.dense(), np.empty(data.size)
    streams = cache(data.streams)  # seeding the whole stack's generators is no cost of each panel
    for b in range(data.size):
        alone = _alone(data, b, raw, complete, streams)
        start = time.thread_time()
        estimator(alone)
        spent[b] = time.thread_time() - start
        alone.release()
    return spent
