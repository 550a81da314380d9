"""Arguments of any sensible type and strides, as arrays of the one type and shape that the native module takes."""

import operator
import os
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bytes: TypeAlias = NDArray[np.uint8]
Floats: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.uint32]
Matrix: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]

MAX_SIDE = 16_384


def numbers(value: ArrayLike, what: str) -> NDArray[Any]:
    """`value` as an array of real numbers, with no copy if it is one already."""
    if hasattr(value, "detach") and hasattr(value, "cpu"):
        # A PyTorch tensor may need gradients, or be on another device.
        value = value.detach().cpu()
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{what} must be a rectangular array: {error}") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be real numbers, not {type(value).__name__} of {array.dtype}")
    return array


def rows(value: ArrayLike, width: int, what: str, count: int | None = None) -> Floats:
    """A copy of `count` rows, or of any number, of `width` floats."""
    array = numbers(value, what)
    if array.ndim != 2 or array.shape[1] != width or count not in (None, len(array)):
        raise ValueError(f"{what} must have the shape ({'N' if count is None else count}, {width}), not {array.shape}")
    return np.array(array, np.float32, order="C")


def indices(value: ArrayLike, vertex_count: int) -> Indices:
    """A copy of rows of indices into so many vertices."""
    array = numbers(value, "faces")
    if array.size == 0:
        return np.empty((0, 3), np.uint32)
    if array.ndim != 2:
        raise ValueError(f"faces must have the shape (M, corners), not {array.shape}")
    if array.dtype.kind == "b" or (array.dtype.kind == "f" and (array != np.floor(array)).any()):
        raise ValueError("faces must be whole numbers")
    least, greatest = array.min(), array.max()
    if least < 0 or greatest >= vertex_count:
        raise ValueError(f"faces refer to vertex {least if least < 0 else greatest}, and there are {vertex_count}")
    return np.array(array, np.uint32, order="C")


def vector(value: ArrayLike, what: str) -> tuple[float, float, float]:
    array = numbers(value, what)
    if array.size != 3:
        raise ValueError(f"{what} must be three numbers, not the shape {array.shape}")
    x, y, z = array.astype(float).ravel().tolist()
    return x, y, z


def pose_matrix(value: ArrayLike, what: str = "a pose") -> Matrix:
    """The 4x4 matrix of a 4x4 or a 3x4 one, a 3x3 rotation or a position. It may be `value` itself."""
    if type(value) is np.ndarray and value.shape == (4, 4) and value.dtype == float and value.flags.aligned:
        return value
    array = numbers(value, what)
    matrix = np.eye(4)
    if array.shape in ((4, 4), (3, 4), (3, 3)):
        matrix[: array.shape[0], : array.shape[1]] = array
    elif array.shape == (3,):
        matrix[:3, 3] = array
    else:
        raise ValueError(f"{what} must be a 4x4, 3x4 or 3x3 matrix or a position, not the shape {array.shape}")
    return matrix


def picture_size(value: int | Sequence[int]) -> tuple[int, int]:
    """A width and a height, of which one number is both."""
    array = numbers(value, "size")
    sides = array.ravel().tolist()
    if array.shape not in ((), (2,)) or not all(1 <= side <= MAX_SIDE and side % 1 == 0 for side in sides):
        raise ValueError(f"size must be a side, or a width and a height, in whole pixels up to 16384, not {value}")
    return int(sides[0]), int(sides[-1])


def whole_number(value: int, what: str, least: int, greatest: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be a whole number, not {value!r}") from None
    if not least <= number <= greatest:
        raise ValueError(f"{what} must be from {least} to {greatest}, not {number}")
    return number
