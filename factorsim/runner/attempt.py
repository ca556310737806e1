"""One step of a task, such as an estimate: announced, held to the time limit, and its errors told apart."""

import os
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from math import inf

from factorsim import activity
from factorsim.arrays import Bools, Floats
from factorsim.catalogue.calls import Call, EstimatorCall, MetricCall
from factorsim.catalogue.faults import explain, failure, of_the_machine, remedy
from factorsim.dgps.draw import Draw
from factorsim.errors import DesignError, RunError
from factorsim.estimators.sample import Sample
from factorsim.runner import work
from factorsim.runner.deadline import TimeUp, within
from factorsim.study.study import Group
from factorsim.study.suitability import refuse_gaps

OVERTIME = "over the time limit"


def effort() -> float:
    """A clock of seconds worked, subprocesses included. Waiting counts a little: on a busy machine it is not work."""
    return sum(os.times()[:4]) + time.monotonic() / 20


class Failed(Exception):
    """The step has no result for these replications. The message is what gets stored."""


class Abandoned(BaseException):
    """The task takes long enough to be worth handing to a worker."""


def _require_complete(call: Call, data: Sample) -> None:
    """Whether a user's DGP draws gaps shows only once it has drawn."""
    if data.gaps is not None and (problem := refuse_gaps(call)):
        raise DesignError(problem)


class Attempts:
    """`patience` is the `effort` for the whole task, and `limit` the seconds for each step."""

    def __init__(self, limit: float | None, patience: float = inf) -> None:
        self._limit, self._give_up = limit, effort() + patience
        self._what, self._doing = "", ""
        self._reps: Sequence[int] = ()

    def _announce(self, reps: Sequence[int]) -> None:
        if self._give_up < inf and effort() > self._give_up:
            activity.announce("")
            raise Abandoned
        which = f"replication {reps[0]}" if len(reps) == 1 else f"replications {reps[0]} to {reps[-1]}"
        self._doing = f"{self._what}, {which}"
        activity.announce(self._doing)

    def on_panel(self, b: int, size: int) -> None:
        """Within a step, name the one replication in hand, if the stack is that of the step."""
        if self._reps:
            self._announce([self._reps[b]] if size == len(self._reps) else self._reps)

    def estimate(self, estimator: EstimatorCall, data: Sample) -> None:
        """This and the next two run under the time limit, inside a `step`."""
        _require_complete(estimator, data)
        within(self._limit, partial(estimator, data))

    def score(self, metric: MetricCall, estimator: EstimatorCall, data: Sample) -> tuple[Floats, Mapping[str, Bools]]:
        _require_complete(estimator, data)
        _require_complete(metric, data)
        return within(self._limit, partial(metric.score_and_flags, estimator, data))

    def draw(self, group: Group, rep: int) -> Draw:
        """A built-in DGP cannot hang, and its first draw may pay for a fit that all others use. So it is not timed."""
        return within(self._limit if group.dgp and group.dgp.plugin else None, partial(work.draw, group, rep))

    @contextmanager
    def step(self, what: str, reps: Sequence[int], *calls: Call) -> Iterator[None]:
        """It raises `Failed` where the replication is to blame, and stops the run where the machine is."""
        self._what, self._reps = what, reps
        self._announce(reps)
        try:
            yield
        except RunError:
            raise
        except TimeUp:
            activity.announce("")
            raise Failed(f"{OVERTIME} of {self._limit:g} s") from None
        except (Exception, SystemExit) as error:
            activity.announce("")
            files = [path for call in calls for path in call.files]
            if fault := of_the_machine(error):
                cause = ("out of memory: " if isinstance(fault, MemoryError) else "") + explain(fault, files)
                raise RunError(f"{self._doing}: {cause}. {remedy(fault)} This is not stored as a failure.") from None
            raise Failed(failure(error, files)) from error
        finally:
            self._reps = ()
        activity.announce("")
