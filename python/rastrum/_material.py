"""Textures and materials."""

import os
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from rastrum import _native
from rastrum._arrays import Bytes, FilePath, numbers
from rastrum._asset import Asset
from rastrum._colors import Color, rgb, rgba, rgba_array

Wrap: TypeAlias = Literal["repeat", "clamp", "mirror"]


class Texture(Asset[_native.Texture]):
    """A picture for surfaces. The texture coordinates (0, 0) are its top left corner, as in glTF.

    Args:
        image: A file, a PIL image, or an array of the shape (height, width) or (height, width, channels).
        wrap: What lies beyond its edges: one choice, or one across and one down.
        nearest: Whether texels have sharp edges.
    """

    def __init__(
        self, image: FilePath | ArrayLike, *, wrap: Wrap | tuple[Wrap, Wrap] = "repeat", nearest: bool = False
    ) -> None:
        self._pixels = pixels_of(image)
        self._wrap = (wrap, wrap) if isinstance(wrap, str) else wrap
        self._nearest = bool(nearest)
        self._twin = self._build()

    def _build(self) -> _native.Texture:
        return _native.Texture(self._pixels, self._wrap, self._nearest)


TextureLike: TypeAlias = Texture | FilePath | ArrayLike


def pixels_of(image: Any) -> Bytes:
    """A copy of a picture, as RGBA."""
    if isinstance(image, str | os.PathLike):
        os.stat(image)
        width, height, contents = _native.Texture.read(image)
        return np.frombuffer(contents, np.uint8).reshape(height, width, 4)
    if hasattr(image, "getbands"):
        # PIL would clip sixteen bits to eight.
        image = image if image.mode.startswith("I;16") else image.convert("RGBA")
    channels = numbers(image, "an image")
    if channels.ndim not in (2, 3):
        raise ValueError(f"an image must have the shape (height, width, channels), not {channels.shape}")
    if channels.dtype.kind == "u" and channels.dtype.itemsize == 2:
        channels = channels >> 8
    return rgba_array(np.atleast_3d(channels), "an image")


class Material(Asset[_native.Material]):
    """The colour and finish of a surface. Each map may be a `Texture`, or anything that makes one.

    Args:
        color: The sRGB colour and alpha, which a texture and vertex colours multiply. Unset: white under those, and
            otherwise light grey.
        texture: The picture on the surface.
        metallic: From 0 for paint to 1 for metal, as in glTF. Unset: 0, or 1 under a `metallic_roughness_map`.
        roughness: From 0 for a mirror to 1 for chalk. Unset: 0.5, or 1 under a `metallic_roughness_map`.
        specular: The colour of Blinn-Phong highlights, for a material that is not given `metallic` or `roughness`.
        shininess: The exponent of those highlights.
        emissive: Light that the surface gives off. It lights nothing else.
        alpha: "opaque", "blend", or a cutoff from 0 to 1 below which the surface has holes. Unset: it blends if
            anything about it is less than opaque.
        double_sided: Whether the backs of faces are drawn.
        unlit: Whether the colour is shown as it is, whatever the lights.
        normal_map: Normals in tangent space.
        metallic_roughness_map: Factors of the roughness in green, and of the metalness in blue.
        occlusion_map: In red, the fraction of ambient light that arrives.
        emissive_map: A factor of `emissive`, which is then white unless it is set.
    """

    def __init__(
        self,
        color: Color | None = None,
        *,
        texture: TextureLike | None = None,
        metallic: float | None = None,
        roughness: float | None = None,
        specular: Color | None = None,
        shininess: float | None = None,
        emissive: Color | None = None,
        alpha: Literal["opaque", "blend"] | float | None = None,
        double_sided: bool = True,
        unlit: bool = False,
        normal_map: TextureLike | None = None,
        metallic_roughness_map: TextureLike | None = None,
        occlusion_map: TextureLike | None = None,
        emissive_map: TextureLike | None = None,
    ) -> None:
        maps = {
            "texture": texture,
            "normal_map": normal_map,
            "metallic_roughness_map": metallic_roughness_map,
            "occlusion_map": occlusion_map,
            "emissive_map": emissive_map,
        }
        self._maps = {name: _texture(image) for name, image in maps.items() if image is not None}
        self._options: dict[str, Any] = {"alpha": alpha, "double_sided": bool(double_sided), "unlit": bool(unlit)}
        if color is not None:
            self._options["color"] = rgba(color, "color")
        if emissive is not None or emissive_map is not None:
            self._options["emissive"] = rgb("white" if emissive is None else emissive, "emissive")
        if specular is not None or shininess is not None:
            highlight = rgb("grey" if specular is None else specular, "specular")
            self._options["specular"] = (highlight, 48.0 if shininess is None else shininess)
        if metallic is not None or roughness is not None or self._maps.keys() - {"texture"}:
            default_metallic, default_roughness = (0.0, 0.5) if metallic_roughness_map is None else (1.0, 1.0)
            self._options["metallic_roughness"] = (
                default_metallic if metallic is None else metallic,
                default_roughness if roughness is None else roughness,
            )
        self._twin = self._build()

    def _with_pyrender_factors(self, base_color: list[float], emissive: list[float], has_normals: bool) -> "Material":
        material = Material.__new__(Material)
        options = self._options | {"pyrender": (base_color, emissive, has_normals)}
        material.__setstate__({"_maps": self._maps, "_options": options})
        return material

    def _build(self) -> _native.Material:
        return _native.Material({name: texture._twin for name, texture in self._maps.items()} | self._options)


def _texture(image: TextureLike) -> Texture:
    return image if isinstance(image, Texture) else Texture(image)
