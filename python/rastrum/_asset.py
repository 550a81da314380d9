"""The base of the immutable things that have a twin in the native module."""

from typing import Any, Generic, TypeVar

Twin = TypeVar("Twin")


class Asset(Generic[Twin]):
    """It is pickled as its other attributes, from which the twin is built again."""

    _twin: Twin

    def _build(self) -> Twin:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_twin"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._twin = self._build()
