"""The light that surrounds a scene."""

import os

import numpy as np
from numpy.typing import ArrayLike

from rastrum import _native
from rastrum._arrays import FilePath, Floats, numbers
from rastrum._asset import Asset


class Environment(Asset[_native.EnvironmentMap]):
    """An equirectangular picture of the light from every direction. It takes a while to make, so keep it.

    Args:
        image: An HDR or EXR file, or an array of linear light of the shape (height, width, 3). Where that is 1
            everywhere, a matt surface shows its own colour.
    """

    def __init__(self, image: FilePath | ArrayLike) -> None:
        self._image: tuple[str, bytes] | Floats
        if isinstance(image, str | os.PathLike):
            with open(image, "rb") as file:
                self._image = (os.fspath(image), file.read())
        else:
            pixels = numbers(image, "an environment")
            if pixels.ndim != 3 or pixels.shape[2] != 3:
                raise ValueError(f"an environment must have the shape (height, width, 3), not {pixels.shape}")
            self._image = np.array(pixels, np.float32, order="C")
        self._twin = self._build()

    def _build(self) -> _native.EnvironmentMap:
        if isinstance(self._image, tuple):
            return _native.EnvironmentMap.decode(*self._image)
        return _native.EnvironmentMap(self._image)
