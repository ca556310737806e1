"""A field of a dataclass that is computed only if something reads it."""

from collections.abc import Callable

from factorsim.arrays import Floats


class Deferred:
    """Takes an array, None, or a function that gives the array. Reading the field calls that function once."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Floats | Callable[[], Floats] | None) -> None:
        vars(instance)[self._name] = value

    def __get__(self, instance: object, owner: type) -> Floats | None:
        if instance is None:  # the dataclass asks for the default
            return None
        fields = vars(instance)
        if callable(fields[self._name]):
            fields[self._name] = fields[self._name]()
        return fields[self._name]
