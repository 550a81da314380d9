"""Directional, point and spot lights."""

from __future__ import annotations

from typing import Any

from rastrum import _native
from rastrum._asset import Asset
from rastrum._colors import Color, rgb


class Light(Asset[_native.Light]):
    """A light for `Scene.add`. It stands at its node's origin, and shines along that node's -z.

    Make one with `directional`, `point` or `spot`. An `intensity` of 1 shows a surface that faces the light in its own
    colour. With a `falloff`, a light has its intensity at that distance and fades with the square of distance; without,
    it is as strong everywhere. With a `range`, it fades smoothly to nothing there.
    """

    _kind: str
    _angle: float
    _options: dict[str, Any]

    def __init__(self) -> None:
        raise TypeError("make a light with Light.directional, Light.point or Light.spot")

    @classmethod
    def directional(cls, color: Color = "white", intensity: float = 1.0, *, shadows: bool = True) -> Light:
        """Parallel rays, as from the sun."""
        return cls._of_kind("directional", 0.0, color, intensity=intensity, shadows=shadows)

    @classmethod
    def point(
        cls,
        color: Color = "white",
        intensity: float = 1.0,
        *,
        falloff: float | None = None,
        range: float | None = None,
        shadows: bool = True,
    ) -> Light:
        """From a point, in every direction."""
        return cls._of_kind("point", 0.0, color, intensity=intensity, falloff=falloff, range=range, shadows=shadows)

    @classmethod
    def spot(
        cls,
        color: Color = "white",
        intensity: float = 1.0,
        *,
        angle: float = 45.0,
        inner_angle: float | None = None,
        falloff: float | None = None,
        range: float | None = None,
        shadows: bool = True,
    ) -> Light:
        """From a point, in a cone of `angle` degrees from side to side, at full strength within `inner_angle`."""
        options = {"inner_angle": inner_angle, "falloff": falloff, "range": range, "shadows": shadows}
        return cls._of_kind("spot", angle, color, intensity=intensity, **options)

    def __repr__(self) -> str:
        return f"<rastrum.Light, {self._kind}>"

    @classmethod
    def _of_kind(cls, kind: str, angle: float, color: Color, **options: Any) -> Light:
        light = cls.__new__(cls)
        light.__setstate__({"_kind": kind, "_angle": angle, "_options": {"color": rgb(color, "color"), **options}})
        return light

    def _build(self) -> _native.Light:
        return _native.Light(self._kind, self._angle, self._options)
