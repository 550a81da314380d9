"""Attributes that are converted when they are assigned, and pyrender's rules for doing so."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from rastrum._arrays import Floats, Matrix, numbers

Value = TypeVar("Value")


class Field(Generic[Value]):
    """An attribute that `convert` checks. Each assignment raises its owner's `_version`, so that caches can notice."""

    def __init__(self, convert: Callable[[Any], Value]) -> None:
        self._convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, instance: object, value: Any) -> None:
        attributes = vars(instance)
        try:
            attributes[self._name] = self._convert(value)
        except ValueError as error:
            raise ValueError(f"{self._name}: {error}") from None
        attributes["_version"] = attributes.get("_version", 0) + 1

    # With no `__get__`, reading finds the instance's own attribute, at no cost.
    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type) -> Value: ...


def optional(convert: Callable[[Any], Value]) -> Callable[[Any], Value | None]:
    return lambda value: None if value is None else convert(value)


def with_default(default: Any, convert: Callable[[Any], Value]) -> Callable[[Any], Value]:
    return lambda value: convert(default if value is None else value)


def instance_of(kind: type[Value]) -> Callable[[Any], Value]:
    def check(value: Any) -> Value:
        if not isinstance(value, kind):
            raise TypeError(f"expected a {kind.__name__}, not {type(value).__name__}")
        return value

    return check


def number(value: Any) -> float:
    """A number, or an array or a tensor of one."""
    return float(numbers(value, "a value").item())


def positive(value: Any) -> float:
    if not number(value) > 0:
        raise ValueError(f"{value} is not above 0")
    return number(value)


def fraction(value: Any) -> float:
    if not 0 <= number(value) <= 1:
        raise ValueError(f"{value} is not from 0 to 1")
    return number(value)


def colors(value: Any, channels: int) -> Floats:
    """Colours along the last axis, from 0 to 1. Integers are 255ths, a scalar fills each channel, and alpha is 1."""
    array = numbers(value, "a colour")
    if array.dtype.kind in "iu":
        array = array / 255
    padded = np.ones((*array.shape[:-1], channels), np.float32)
    given = array if array.ndim == 0 else array[..., :channels]
    padded[..., : channels if array.ndim == 0 else given.shape[-1]] = given
    return padded.clip(0, 1)


def color_of(channels: int) -> Callable[[Any], Floats]:
    def convert(value: Any) -> Floats:
        color = colors(np.squeeze(numbers(value, "a colour")), channels)
        if color.ndim != 1:
            raise ValueError(f"expected one colour, not the shape {color.shape}")
        return color

    return convert


def affine(value: Any) -> Matrix:
    """A copy of a 4x4 pose."""
    matrix = np.array(value if type(value) is np.ndarray else numbers(value, "a pose"), float)
    if matrix.shape != (4, 4):
        raise ValueError(f"a pose must be a 4x4 matrix, not the shape {matrix.shape}")
    if matrix[3].tolist() != [0, 0, 0, 1] and not np.allclose(matrix[3], [0, 0, 0, 1], atol=1e-6):
        raise ValueError("a pose's bottom row must be [0, 0, 0, 1]")
    return matrix
