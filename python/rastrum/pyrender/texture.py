"""Textures. The texture coordinate v is 0 at an image's bottom row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import rastrum
from rastrum._material import Wrap, pixels_of
from rastrum.pyrender._fields import Field, instance_of, optional
from rastrum.pyrender.constants import GLTF
from rastrum.pyrender.sampler import Sampler

WRAPS: dict[int, Wrap] = {GLTF.REPEAT: "repeat", GLTF.CLAMP_TO_EDGE: "clamp", GLTF.MIRRORED_REPEAT: "mirror"}


def _source(image: Any) -> NDArray[Any]:
    return pixels_of(image) if hasattr(image, "getbands") else np.asarray(image)


class Texture:
    """A PIL image or an array, and its sampler."""

    sampler = Field(lambda sampler: Sampler() if sampler is None else instance_of(Sampler)(sampler))
    source = Field(optional(_source))
    _version: int

    def __init__(
        self,
        name: str | None = None,
        sampler: Sampler | None = None,
        source: Any = None,
        source_channels: str | None = None,
        width: int | None = None,
        height: int | None = None,
        tex_type: int | None = None,
        data_format: int | None = None,
    ):
        self.name = name
        self.sampler = sampler
        self.source = source
        self.source_channels = source_channels
        self.width = width if self.source is None else self.source.shape[1]
        self.height = height if self.source is None else self.source.shape[0]
        self.tex_type = tex_type
        self.data_format = data_format
        self._built: tuple[object, rastrum.Texture] | None = None

    def _signature(self) -> object:
        """Differs whenever the picture that it gives may."""
        return self._version, self.source_channels, self.sampler.magFilter, self.sampler.wrapS, self.sampler.wrapT

    def _drawn(self) -> rastrum.Texture:
        if self._built is None or self._built[0] != self._signature():
            if self.source is None:
                raise NotImplementedError("a Texture with no source")
            image = self.source
            if image.ndim == 3 and image.shape[2] == 2:
                # Roughness and metalness, which glTF keeps in green and blue.
                image = image[..., [0, 0, 1]]
            elif image.ndim == 3 and self.source_channels not in (None, "RGBA"):
                image = image[..., :3]
            wrap = (WRAPS[self.sampler.wrapS], WRAPS[self.sampler.wrapT])
            texture = rastrum.Texture(image, wrap=wrap, nearest=self.sampler.magFilter == GLTF.NEAREST)
            self._built = (self._signature(), texture)
        return self._built[1]

    def _least_alpha(self) -> float:
        return int(self._drawn()._pixels[..., 3].min()) / 255
