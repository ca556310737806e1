"""A JSON Schema of configs, made from the models and the methods' declarations, so that editors complete keys.

It guides typing. What a run accepts is decided by the models, whose messages are clearer.
"""

import inspect
import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.keys import canonical
from factorsim.catalogue.signatures import built_in_signature
from factorsim.config.fields import listed
from factorsim.config.schema import Config
from factorsim.declare import Role

Schema = dict[str, Any]
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}


class _AsWritten(GenerateJsonSchema):
    """Allows the short forms that the models' validators take."""

    def function_before_schema(self, schema: Any) -> Schema:
        found = super().function_before_schema(schema)
        return {"anyOf": [found, found["items"]]} if schema["function"]["function"] is listed else found

    def generate_inner(self, schema: Any) -> Schema:
        """pydantic leaves a bound that follows a validator in its own spelling."""
        return {_BOUNDS.get(key, key): value for key, value in super().generate_inner(schema).items()}

    def str_schema(self, schema: Any) -> Schema:
        return super().str_schema(schema) | {"type": ["string", "number"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _methods(role: Role, key: str) -> dict[str, Schema]:
    """The role's names, each method's parameters, and a mapping in which `key` chooses the method."""
    defs = {}
    for name, function in sorted(CATALOGUE[role].items()):
        parameters = {
            one.name: {"description": f"{one.about.doc} [{one.expected}]".strip()}
            | ({} if one.required else {"default": canonical(one.default)})
            for one in built_in_signature(function, role).parameters.values()
        }
        summary = " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
        defs[f"{role}.{name}"] = {"description": summary, "properties": parameters}
    names = sorted(CATALOGUE[role])
    own = {"type": "string", "pattern": ":", "description": "Your own function, as file.py:function."}
    chosen = [
        {"if": {"properties": {key: {"const": name}}, "required": [key]}, "then": _ref(f"{role}.{name}")}
        for name in names
        if defs[f"{role}.{name}"]["properties"]
    ]
    mapping = {"type": "object", "properties": {key: _ref(f"{role}_name")}, "allOf": chosen}
    return defs | {f"{role}_name": {"anyOf": [{"enum": names}, own]}, role: mapping}


def config_schema(panel_options: type[BaseModel]) -> Schema:
    """`panel_options` has the keys under `data`."""
    models: Any = [(Config, "validation"), (panel_options, "validation")]
    defs = models_json_schema(models, schema_generator=_AsWritten)[1]["$defs"]
    defs |= _methods("dgp", "name") | _methods("estimator", "method") | _methods("metric", "name")
    defs["MetricSpec"] = {"anyOf": [_ref("metric_name"), {"allOf": [defs["MetricSpec"], _ref("metric")]}]}
    defs[panel_options.__name__]["properties"]["source"] = {"description": "Which panel --data should name."}
    defs["estimator"]["properties"] |= {
        "per_cell": {"type": "object", "description": "Parameters that follow the cell, as in {r_max: 2*r}."},
        "only_where": {"type": "object", "description": "Run it only in the cells with these values of an axis."},
    }
    one_estimator = [_ref("estimator_name"), _ref("estimator"), {"type": "null"}]
    by_label = {
        "type": "object",
        "properties": {name: _ref(f"estimator.{name}") for name in sorted(CATALOGUE["estimator"])},
        "additionalProperties": {"anyOf": [*one_estimator, {"type": "array", "items": {"anyOf": one_estimator}}]},
    }
    forms = {  # the models leave these to be checked against the methods' signatures
        "dgp": [_ref("dgp_name"), _ref("dgp")],
        "estimators": [by_label, {"type": "array", "items": _ref("estimator_name")}, _ref("estimator_name")],
        "data": [_ref(panel_options.__name__), {"type": "null"}],
    }
    root = defs.pop("Config")
    for key, choices in forms.items():
        root["properties"][key]["anyOf"] = choices
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **root,
        "title": "factorsim study",
        "$defs": defs,
    }


def schema_text(schema: Schema) -> str:
    """One line per key and per definition, to keep diffs short."""

    def lines(mapping: Schema, deeper: tuple[str, ...] = ()) -> str:
        items = (f"{json.dumps(k)}: {lines(v) if k in deeper else json.dumps(v)}" for k, v in mapping.items())
        return "{\n" + ",\n".join(items) + "\n}"

    return lines(schema, ("properties", "$defs")) + "\n"
