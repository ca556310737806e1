"""From the names and parameters in a config to validated calls."""

from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from factorsim.catalogue.builtin import CATALOGUE
from factorsim.catalogue.calls import Call, EstimatorCall
from factorsim.catalogue.keys import canonical
from factorsim.catalogue.methods import UsersMethod
from factorsim.catalogue.signatures import Parameter, built_in_signature
from factorsim.catalogue.user.arguments import Argument, argument, doubt
from factorsim.catalogue.user.files import FilePlugin, is_reference, read_plugin
from factorsim.config.document import OBJECT_MARK, Document, Key
from factorsim.config.expressions import CellValues
from factorsim.config.schema import spelled_out
from factorsim.errors import InputError, suggest
from factorsim.params import Preprocess

C = TypeVar("C", bound=Call)

# A parameter's value, with the place in the config that gave it.
Given = dict[str, tuple[Any, Key]]


class EstimatorOptions(NamedTuple):
    """What any estimator takes, beside its own parameters."""

    preprocess: Preprocess | None = None
    per_cell: dict[str, str | float] | None = None


def placed(params: dict[str, Any], key: Key) -> Given:
    return {name: (value, (*key, name)) for name, value in params.items()}


def is_like(word: str, key: str) -> bool:
    return bool(get_close_matches(word.lower(), [key]))


def _out_of_order(call: Call) -> str | None:
    """A Draw has a `count`, `factors` and `loadings` too, so a metric with its arguments swapped would run."""
    first, *rest = call.signature.leading or ("",)
    if first in ("truth", "true", "rng") or rest in (["estimate"], ["est"]):
        order = "the estimate first and the truth second" if call.role == "metric" else "the panel first"
        return f"it receives {order}, but its arguments begin with ({', '.join(call.signature.leading)})"
    return None


class Resolver:
    """`doubts` collects remarks on values that ran, but may not be what was meant.

    `twins` are those that an earlier resolver of the same config found.
    """

    def __init__(self, document: Document, folder: Path, twins: Collection[str] = ()) -> None:
        self.document, self._folder, self._twins = document, folder, twins
        self._plugins: dict[str, FilePlugin] = {}
        self.doubts: list[str] = []

    def _plugin(self, name: Any) -> UsersMethod | None:
        if not is_reference(name):
            return None
        if live := self.document.objects.get(name):
            if not callable(live.function):
                raise InputError(f"should be a name or a function, but is a {type(live.function).__name__}.")
            return live
        if name.startswith(OBJECT_MARK):
            raise InputError(f"{name.rpartition(':')[2]} was defined in Python, and is not stored. Run it from there.")
        if name not in self._plugins:
            plugin = read_plugin(name, self._folder)
            self._plugins[name] = replace(plugin, place=name) if name in self._twins else plugin
        return self._plugins[name]

    def twins(self) -> list[str]:
        """The references to functions that would share a key with a copy of themselves in another file."""
        files: dict[tuple[str, str], set[str]] = {}
        for plugin in self._plugins.values():
            files.setdefault((plugin.name, plugin.version), set()).add(plugin.files[0])
        return [name for name, plugin in self._plugins.items() if len(files[plugin.name, plugin.version]) > 1]

    def named(self, kind: type[C], name: Any, key: Key) -> C:
        """The method, without parameters yet."""
        try:
            if plugin := self._plugin(name if isinstance(name, str) else self.document.adopt(name, key)):
                call = kind(f"user:{plugin.name}", {}, plugin)
                if call.declaration.role != kind.role:
                    raise InputError(
                        f"{plugin.name} is declared as a {call.declaration.role}. Name a {kind.role} here."
                    )
                _ = call.signature
                return call
            if not isinstance(name, str) or name not in CATALOGUE[kind.role]:
                raise InputError(f"unknown {kind.role} '{name}'. {suggest(name, CATALOGUE[kind.role])}")
        except InputError as error:
            raise self.document.error(key, str(error)) from None
        return kind(name, {})

    def _checked(self, parameter: Parameter, value: Any, place: Key) -> Any:
        try:
            return parameter.check(value)
        except InputError as error:
            held = isinstance(value, str) and value in self.document.objects
            problem = (
                f"should be {parameter.expected}, or a list of such, but is a {value.rpartition(':')[2]}."
                if held
                else error
            )
            raise self.document.error(place, str(problem)) from None

    def _doubt(self, call: Call, remark: str | None) -> None:
        if remark:
            self.doubts.append(f"{call.label}: {remark}.")

    def _argument(self, call: Call, parameter: Parameter, value: Any, place: Key) -> Argument:
        value = self.document.adopt(value, place)
        if isinstance(value, str) and value in self.document.objects:
            return argument(parameter, self.document.objects[value])
        try:
            self._doubt(call, doubt(parameter, value))
            return argument(parameter, value)
        except InputError as error:
            raise self.document.error(place, str(error)) from None

    def split(self, call: Call, given: Given, options: type) -> tuple[Given, dict[str, Any]]:
        """The method's own parameters, and the checked options that any method takes. Its own names come first."""
        ours = {
            name: parameter
            for name, parameter in built_in_signature(options, "dgp").parameters.items()
            if name in given and name not in call.signature.parameters
        }
        if call.signature.open and ours:
            swallowed = " and ".join(ours)
            self._doubt(call, f"its **keywords received {swallowed}, which factorsim therefore did not apply")
            ours = {}
        own = {name: item for name, item in given.items() if name not in ours}
        return own, {name: self._checked(parameter, *given[name]) for name, parameter in ours.items()}

    def _in_cell(self, expressions: dict[str, str | float], given: Given, key: Key, cell: CellValues | None) -> Given:
        found = {}
        for name, text in expressions.items():
            place = (*key, "per_cell", name)
            if cell is None:
                raise self.document.error(place, f"only a study's estimators have cells. Give {name} as a number.")
            if name in given:
                raise self.document.error(place, f"'{name}' is given twice. Keep it in one place.")
            try:
                found[name] = cell.evaluate(name, str(text)), place
            except InputError as error:
                raise self.document.error(place, str(error)) from None
        return found

    def bind(self, call: C, given: Given, key: Key, cell: CellValues | None = None) -> C:
        """The call with these parameters, each checked against the method's signature. `per_cell` reads `cell`."""
        own, params = call.signature, dict[str, Any]()
        if isinstance(call, EstimatorCall):
            given, options = self.split(call, given, EstimatorOptions)
            given |= self._in_cell(options.pop("per_cell", None) or {}, given, key, cell)
            call = replace(call, **options)
        for name, (value, place) in given.items():
            if name not in own.parameters and not own.open:
                known = list(own.parameters)
                if call.role == "estimator" and is_like(name, "method"):
                    known.append("method")
                problem = f"{call.name} has no parameter '{name}'. {suggest(name, known)}"
                raise self.document.error(place, problem)
            parameter = own.parameters.get(name, Parameter(name))
            if parameter.is_rule:
                params[name] = self.estimator(value, place, cell)
                continue
            if parameter.is_panel:
                params[name] = value
                continue
            if call.plugin:  # a user's defaults are not versioned apart from their source, so every value counts
                params[name] = self._argument(call, parameter, value, place)
                continue
            checked = self._checked(parameter, value, place)
            if parameter.required or canonical(checked) != canonical(parameter.default):
                params[name] = checked
        order = _out_of_order(call)
        self._doubt(call, order)
        for name, parameter in own.parameters.items():
            if parameter.required and name not in given:
                if order:
                    raise self.document.error(key, f"{call.name}: {order}. Reorder them.")
                about = f" ({parameter.about.doc})" if parameter.about.doc else ""
                raise self.document.error(key, f"{call.name} needs the parameter '{name}'{about}. Add it.")
        return replace(call, params=params)

    def estimator(self, spec: Any, key: Key, cell: CellValues | None = None) -> EstimatorCall:
        """From a count, a name, or a mapping with `method`."""
        params = spelled_out(spec)
        if isinstance(spec, dict) and "method" not in spec:
            raise self.document.error(key, "name the rule with the key 'method', as in {method: ic_p2, r_max: 10}.")
        call = self.named(EstimatorCall, params.pop("method"), (*key, "method") if isinstance(spec, dict) else key)
        given = placed(params, key) if isinstance(spec, dict) else {name: (k, key) for name, k in params.items()}
        return self.bind(call, given, key, cell)
