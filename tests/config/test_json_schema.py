import json

import pytest
from jsonschema import Draft202012Validator

from factorsim.config import shipped
from factorsim.config.document import parse
from factorsim.config.json_schema import config_schema
from factorsim.empirical.options import PanelOptions

STUDY = {"dgp": {"name": "e1", "T": 20, "n": 20}, "estimators": ["er"], "metrics": "mean"}


@pytest.fixture(scope="module")
def validator():
    schema = config_schema(PanelOptions)
    return Draft202012Validator(schema)


def vocabulary(node, path=""):
    """Keys, choices, defaults and descriptions, which do not depend on how a release of pydantic nests them."""
    if isinstance(node, list):
        return {word for item in node for word in vocabulary(item, path)}
    if not isinstance(node, dict):
        return set()
    own = {(path, json.dumps(node[key])) for key in ("enum", "default", "description") if key in node}
    named = {f"{path}/{name}": item for key in ("properties", "$defs") for name, item in node.get(key, {}).items()}
    rest = vocabulary([item for key, item in node.items() if key not in ("properties", "$defs")], path)
    return own | rest | {word for name, item in named.items() for word in {(name, ""), *vocabulary(item, name)}}


def test_the_shipped_schema_is_current(validator):
    kept = json.loads((shipped.FOLDER / "study.schema.json").read_text("utf-8"))
    assert not vocabulary(kept) ^ vocabulary(validator.schema), "run: factorsim schema > configs/study.schema.json"


def test_it_takes_every_shipped_config(validator):
    for path in [*(study.path for study in shipped.studies().values()), shipped.TEMPLATES / "study.yaml"]:
        errors = validator.iter_errors(parse(path.read_text("utf-8"), path.name).tree)
        assert [f"{path.name}: {error.json_path}" for error in errors] == []


@pytest.mark.parametrize(
    "change",
    [
        {"repz": 5},
        {"reps": 0},
        {"table": {"see": True}},
        {"estimators": {"mine": {"method": "icp2"}}},
        {"metrics": [{"name": "mean", "statistic": "bias"}]},
        {"figures": [{"name": "a", "kind": "pie"}]},
        {"data": {"missing": "never"}},
    ],
)
def test_it_marks_a_slip(validator, change):
    assert validator.is_valid(STUDY)
    assert not validator.is_valid(STUDY | change)
