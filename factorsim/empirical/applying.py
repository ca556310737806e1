"""Running estimators on one real panel, each under the preprocessing that suits it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from factorsim.catalogue.calls import EstimatorCall
from factorsim.catalogue.faults import explain
from factorsim.config.document import Document
from factorsim.config.resolver import Resolver
from factorsim.empirical.prepare.gaps import em_count, impute
from factorsim.empirical.prepare.steps import as_draw
from factorsim.errors import DesignError, EstimationError
from factorsim.estimators.estimate import Estimates
from factorsim.estimators.sample import Sample
from factorsim.linalg import Dense
from factorsim.linalg.stacks import Gappy
from factorsim.params import Preprocess
from factorsim.readers.panel import Panel


def named(method: Any, flag: str) -> EstimatorCall:
    """The estimator of this name or function, without parameters yet."""
    return Resolver(Document(flag), Path.cwd()).named(EstimatorCall, method, ())


class Subject:
    """A panel as estimators meet it. `preprocess` is the user's choice, if any.

    `data` is complete: where the panel has gaps it is a copy filled by EM, for the estimators that cannot take them.
    """

    def __init__(self, panel: Panel, r_max: int, preprocess: Preprocess | None, seed: int) -> None:
        def sample(source: Panel, kind: type[Dense]) -> Sample:
            stack = kind(np.asarray(as_draw(source).panel)[None])
            return Sample.of_real_panel(stack, preprocess or "standardize", seed)

        self.r_max, self.preprocess, self.notes, self.frame = r_max, preprocess, panel.notes, panel.frame
        self.gappy = None
        if panel.frame.isna().any(axis=None):
            self.gappy, panel = sample(panel, Gappy), impute(panel, em_count(None, r_max))
            self.notes = (*panel.notes, "Only the rules and the eigenvalues use the imputed values.")
        self.data = sample(panel, Dense)

    def resolve(self, spec: Any, flag: str) -> EstimatorCall:
        """An estimator, with r_max passed to it and to its rule wherever they take one."""

        def completed(spec: Any) -> Any:
            spec = {"method": spec} if isinstance(spec, str) or callable(spec) else spec
            if not isinstance(spec, dict) or "method" not in spec:
                return spec
            parameters = named(spec["method"], flag).signature.parameters
            rules = {name for name, parameter in parameters.items() if parameter.is_rule}
            given = {name: completed(value) if name in rules else value for name, value in spec.items()}
            return ({"r_max": self.r_max} if "r_max" in parameters else {}) | given

        return _preprocessed(Resolver(Document(flag), Path.cwd()).estimator(completed(spec), ()), self.preprocess)

    def counted(self, call: EstimatorCall) -> EstimatorCall:
        """The call, with each rule that cannot take the panel's gaps replaced by its count on the filled copy."""
        if self.gappy is None or call.declaration.fills:
            return call
        counts = {
            name: EstimatorCall("fixed", {"k": int(self.apply(rule).need("count")[0])})
            for name, rule in call.params.items()
            if isinstance(rule, EstimatorCall)
        }
        return replace(call, params=call.params | counts)

    def apply(self, call: EstimatorCall, gaps: bool = False) -> Estimates:
        """With `gaps`, even a function that declares nothing receives them."""
        takes_gaps = gaps or (call.declared and call.declaration.gaps)
        try:
            return call(self.gappy if takes_gaps and self.gappy else self.data)
        except Exception as error:
            if isinstance(error, DesignError | EstimationError):
                raise
            if isinstance(error, np.linalg.LinAlgError) or call.plugins:
                raise EstimationError(explain(error, call.files)) from None
            raise


def _preprocessed(call: EstimatorCall, chosen: Preprocess | None) -> EstimatorCall:
    """Unless the user chose, a method's rule keeps its own preprocessing, and so gives the count that is listed."""
    chosen = call.preprocess or chosen
    rules = {name: _preprocessed(rule, chosen) for name, rule in call.params.items() if isinstance(rule, EstimatorCall)}
    return replace(call, params=call.params | rules, preprocess=chosen or call.declaration.preprocess or "standardize")
