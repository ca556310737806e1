"""Every public name says what it takes and gives, with an example that is true."""

import doctest
import inspect

import numpy as np
import pytest

import factorsim


def public():
    for name in factorsim.__all__:
        if name != "__version__":
            yield name, getattr(factorsim, name)
    yield from ((f"declare.{name}", getattr(factorsim.declare, name)) for name in factorsim.declare.__all__)


def documented():
    for name, thing in public():
        yield name, thing
        if inspect.isclass(thing):
            methods = inspect.getmembers(thing, inspect.isfunction)
            yield from ((f"{name}.{own}", method) for own, method in methods if not own.startswith("_"))


DOCUMENTED = dict(documented())


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_docstring_names_each_parameter_and_its_example_runs(name):
    thing = DOCUMENTED[name]
    text = inspect.cleandoc(thing.__doc__)
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        described = [line.partition(" : ")[0] for line in text.partition("Parameters\n---")[2].splitlines()]
        named = {word.strip("* ") for line in described if not line.startswith(" ") for word in line.split(",")}
        assert set(signature.parameters) - {"self"} <= named
        assert "Returns\n---" in text or signature.return_annotation is None
    example = doctest.DocTestParser().get_doctest(text, {"factorsim": factorsim, "np": np}, name, None, None)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(example)
    assert (failed, tried > 0) == (0, True)
