"""What each built-in method gives on fixed draws. `make pins` records the cases that have no pin yet.

A pin belongs to a case and to the versions of the methods in it. seals.txt keeps a digest of every pin ever
recorded, so other numbers under the same versions are refused, even after the pin's file is deleted.
"""

import hashlib
import json
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.signatures import built_in_signature
from factorsim.config.document import parse
from factorsim.config.loader import Request
from factorsim.dgps.draw import Truth
from factorsim.runner import plan, work
from factorsim.workflow import load_study

HERE = Path(__file__).parent
REPS = [0, 1, 2]
STUDY = {
    "dgp": {"name": "e1", "T": 60, "n": 40, "rho": 0.3, "beta": 0.1},
    "preprocess": "standardize",
    "estimators": {"pca": {"r": 3}},
    "metrics": ["mean"],
}


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def listed(values):
    return [None if np.isnan(value) else float(f"{value:.10g}") for value in np.ravel(values).astype(float)]


def fingerprint(array):
    """A short array whole; a long one as its shape and two sums in which every entry has its own weight."""
    if array is None or np.size(array) <= 40:
        return None if array is None else listed(array)
    flat = np.nan_to_num(np.ravel(array).astype(float))
    weights = 1.5 + np.sin(np.arange(len(flat)) ** 2.0)
    return listed([*np.shape(array), weights @ flat, weights @ flat**2])


def versions_of(call):
    own = {f"{call.role} {call.name}": call.declaration.version}
    return own | {name: version for inner in call.nested for name, version in versions_of(inner).items()}


@dataclass
class Case:
    role: str
    name: str
    given: dict

    @property
    def label(self):
        return json.dumps({key: value for key, value in self.given.items() if key != "tolerance"}, sort_keys=True)

    @property
    def file(self):
        return HERE / "pins" / self.role / f"{self.name}.json"

    @property
    def pin(self):
        return read(self.file).get(self.label)

    def study(self):
        params = {key: value for key, value in self.given.items() if key not in ("on", "tolerance", "only", "extras")}
        own = {
            "dgp": {"dgp": {"name": self.name, "T": 40, "n": 30, **params}},
            "estimator": {"estimators": {"it": {"method": self.name, **params}}},
            "metric": {"metrics": [{"name": self.name, **params}]},
        }
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(HERE / "cases" / "small_panel.csv", folder)
            path = Path(folder, "golden.yaml")
            path.write_text(json.dumps(STUDY | own[self.role] | self.given.get("on", {})))
            return load_study(Request(str(path)))

    def compute(self):
        study = self.study()
        (group,), (cell,) = study.groups.values(), study.outline.cells
        estimator, metric = study.estimators[0].call, study.metrics[0].call
        task = plan.task_for(study, group, range(len(REPS)), study.outline.stored[group.key].values())
        with work.one_thread():
            truth = Truth([work.draw(group, rep) for rep in REPS])
            data = work.sample(task, truth, REPS, study.view(cell))
            if self.role == "dgp":
                calls, numbers = [], [drawn(truth.single(b, x)) for b, x in enumerate(data.raw.dense())]
            elif self.role == "estimator":
                calls, numbers = (
                    [estimator],
                    [estimated(estimator(data).single(b), self.given.get("extras")) for b in REPS],
                )
            else:
                scores = metric.score(estimator, data)
                calls, numbers = [estimator, metric], [{"score": fingerprint(score)} for score in scores]
        versions = {name: version for call in [group.source, *calls] for name, version in versions_of(call).items()}
        only = self.given.get("only")
        numbers = [{k: v for k, v in one.items() if v is not None and k in (only or one)} for one in numbers]
        return {"versions": versions, "numbers": numbers}

    def seal(self, pin):
        """What the pin is of, and what it says."""
        return f"{self.role} {self.name} {digest([self.label, pin['versions']])}", digest(pin["numbers"])


def drawn(draw):
    arrays = {name: getattr(draw, name) for name in ("panel", "factors", "loadings", "common")} | dict(draw.extras)
    arrays.pop("factor_covariance", None)  # it is no draw, and the cases of covariance_loss pin it
    return {"count": draw.count} | {name: fingerprint(array) for name, array in arrays.items()}


def estimated(estimate, extras):
    arrays = {name: getattr(estimate, name) for name in ("criterion", "factors", "loadings", "common")}
    arrays |= estimate.extras if extras else {}
    return {"count": estimate.count} | {name: fingerprint(array) for name, array in arrays.items()}


def read(file):
    return json.loads(file.read_text()) if file.exists() else {}


def seals():
    return {tuple(line.rsplit(" ", 1)) for line in (HERE / "seals.txt").read_text().splitlines()}


def cases():
    given = {role: {} for role in CATALOGUE}
    for path in sorted(HERE.glob("cases/*.yaml")):
        for role, methods in parse(path.read_text(), path.name).tree.items():
            for name, each in methods.items():
                given[role].setdefault(name, []).extend(each)
    for role, methods in CATALOGUE.items():
        for name, function in methods.items():
            if not function.declaration.reproducible:
                continue
            r = built_in_signature(function, role).parameters.get("r")
            for one in given[role].get(name, [{"r": 3} if r and r.required else {}]):
                yield Case(role, name, one)


def record(names):
    """Pin the cases that are new or have a new version, and drop the pins of cases that are gone."""
    files = {}
    for case in cases():
        if names and case.name not in names:
            continue
        pin, found = case.pin, case.compute()
        if pin is None or pin["versions"] != found["versions"]:
            (subject, content), sealed = case.seal(found), dict(seals())
            if sealed.get(subject, content) != content:
                sys.exit(f"{case.name} {case.label} was pinned with other numbers at this version. Raise the version.")
            if subject not in sealed:
                with (HERE / "seals.txt").open("a") as file:
                    print(subject, content, file=file)
            print("pinned", case.role, case.name, case.label)
            pin = found
        files.setdefault(case.file, {})[case.label] = pin
    for file, pins in files.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        lines = (f"{json.dumps(label)}: {json.dumps(pin)}" for label, pin in pins.items())
        file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(sys.argv[1:])
