"""Colours in any notation, as sRGB bytes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rastrum import _native
from rastrum._arrays import Bytes, numbers

Color: TypeAlias = ArrayLike
"""A CSS colour such as "white" or "#f80", or red, green, blue and perhaps alpha, from 0 to 255 or from 0 to 1."""

Rgba: TypeAlias = tuple[int, int, int, int]


def rgba(color: Color, what: str = "a colour") -> Rgba:
    """One colour. Unless it is of `uint8`, values that are all at most 1 are fractions, so (1, 0, 0) is red."""
    if isinstance(color, str):
        parsed = _native.parse_color(color)
        if parsed is None:
            raise ValueError(f"{what} must be a CSS colour, such as 'white' or '#ff8000', not {color!r}")
        return parsed
    channels = numbers(color, what)
    if channels.shape not in ((3,), (4,)):
        raise ValueError(f"{what} must have three or four channels, not the shape {channels.shape}")
    if channels.dtype != np.uint8 and channels.max() <= 1:
        channels = channels.astype(float)
    red, green, blue, *alpha = _as_bytes(channels, what).tolist()
    return red, green, blue, alpha[0] if alpha else 255


def rgb(color: Color, what: str = "a colour") -> tuple[int, int, int]:
    return rgba(color, what)[:3]


def rgba_array(channels: NDArray[Any], what: str) -> Bytes:
    """A copy with four bytes along the last axis, which may hold grey, grey and alpha, RGB or RGBA."""
    count = channels.shape[-1]
    if not 1 <= count <= 4:
        raise ValueError(f"{what} must have one to four channels along the last axis, not the shape {channels.shape}")
    levels = _as_bytes(channels, what)
    pixels = np.full((*channels.shape[:-1], 4), 255, np.uint8)
    pixels[..., :3] = levels[..., :3] if count >= 3 else levels[..., :1]
    if count in (2, 4):
        pixels[..., 3] = levels[..., -1]
    return pixels


def _as_bytes(channels: NDArray[Any], what: str) -> Bytes:
    if channels.dtype == np.uint8 or channels.size == 0:
        return channels
    greatest = channels.max()
    # Sums of fractions often overshoot by a rounding error.
    is_fraction = channels.dtype.kind in "bf" and greatest <= 1.001
    if not (channels.min() >= -0.001 and greatest <= 255):
        raise ValueError(f"{what} must be from 0 to 1, or from 0 to 255")
    return np.asarray(np.rint(channels * (255.0 if is_fraction else 1.0)).clip(0, 255), np.uint8)
