"""Lights. They shine along their node's -z, and those that have a position fade with the square of distance."""

import math

from numpy.typing import ArrayLike

from rastrum.pyrender._fields import Field, color_of, number, optional, positive, with_default


class Light:
    """The base of lights: white, and of intensity 1, unless it is given others."""

    color = Field(with_default(1.0, color_of(3)))
    intensity = Field(with_default(1.0, number))
    _version: int

    def __init__(self, color: ArrayLike | None = None, intensity: float | None = None, name: str | None = None):
        self.name = name
        self.color = color
        self.intensity = intensity


class DirectionalLight(Light):
    """Parallel rays."""


class PointLight(Light):
    """From a point, in every direction. As in pyrender, its `range` does nothing."""

    range = Field(optional(positive))

    def __init__(
        self,
        color: ArrayLike | None = None,
        intensity: float | None = None,
        range: float | None = None,
        name: str | None = None,
    ):
        super().__init__(color, intensity, name)
        self.range = range


class SpotLight(Light):
    """A cone, whose angles are in radians from its axis. As in pyrender, its `range` does nothing."""

    range = Field(optional(positive))
    innerConeAngle = Field(number)
    outerConeAngle = Field(positive)

    def __init__(
        self,
        color: ArrayLike | None = None,
        intensity: float | None = None,
        range: float | None = None,
        innerConeAngle: float = 0.0,
        outerConeAngle: float = math.pi / 4,
        name: str | None = None,
    ):
        super().__init__(color, intensity, name)
        self.range = range
        self.innerConeAngle = innerConeAngle
        self.outerConeAngle = outerConeAngle
