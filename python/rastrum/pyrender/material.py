"""Materials. Their factors are linear, and a change shows in the next picture."""

from typing import Any

from numpy.typing import ArrayLike

from rastrum.pyrender._fields import Field, color_of, fraction, optional, with_default
from rastrum.pyrender.texture import Texture


def _texture(image: Any) -> Texture:
    return image if isinstance(image, Texture) else Texture(source=image)


def _alpha_mode(mode: Any) -> str:
    if mode not in ("OPAQUE", "MASK", "BLEND"):
        raise ValueError(f"{mode!r} is not OPAQUE, MASK or BLEND")
    return str(mode)


class Material:
    """The base of materials. As in pyrender, `MASK` discards nothing, and `smooth` does nothing."""

    normalTexture = Field(optional(_texture))
    occlusionTexture = Field(optional(_texture))
    emissiveTexture = Field(optional(_texture))
    emissiveFactor = Field(with_default(0.0, color_of(3)))
    alphaMode = Field(with_default("OPAQUE", _alpha_mode))
    alphaCutoff = Field(with_default(0.5, fraction))
    doubleSided = Field(bool)
    wireframe = Field(bool)
    _version: int

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: ArrayLike | None = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
    ):
        self.name = name
        self.normalTexture = normalTexture
        self.occlusionTexture = occlusionTexture
        self.emissiveTexture = emissiveTexture
        self.emissiveFactor = emissiveFactor
        self.alphaMode = alphaMode
        self.alphaCutoff = alphaCutoff
        self.doubleSided = doubleSided
        self.smooth = smooth
        self.wireframe = wireframe

    @property
    def textures(self) -> set[Texture]:
        """Those that it has."""
        return {value for value in vars(self).values() if isinstance(value, Texture)}


class MetallicRoughnessMaterial(Material):
    """glTF's core material."""

    baseColorFactor = Field(with_default(1.0, color_of(4)))
    baseColorTexture = Field(optional(_texture))
    metallicFactor = Field(with_default(1.0, fraction))
    roughnessFactor = Field(with_default(1.0, fraction))
    metallicRoughnessTexture = Field(optional(_texture))

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: ArrayLike | None = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
        baseColorFactor: ArrayLike | None = None,
        baseColorTexture: Any = None,
        metallicFactor: float | None = 1.0,
        roughnessFactor: float | None = 1.0,
        metallicRoughnessTexture: Any = None,
    ):
        super().__init__(
            name,
            normalTexture,
            occlusionTexture,
            emissiveTexture,
            emissiveFactor,
            alphaMode,
            alphaCutoff,
            doubleSided,
            smooth,
            wireframe,
        )
        self.baseColorFactor = baseColorFactor
        self.baseColorTexture = baseColorTexture
        self.metallicFactor = metallicFactor
        self.roughnessFactor = roughnessFactor
        self.metallicRoughnessTexture = metallicRoughnessTexture

    def _maps(self) -> dict[str, Texture | None]:
        """By the names that `rastrum.Material` has for them."""
        return {
            "texture": self.baseColorTexture,
            "metallic_roughness_map": self.metallicRoughnessTexture,
            "normal_map": self.normalTexture,
            "occlusion_map": self.occlusionTexture,
            "emissive_map": self.emissiveTexture,
        }


class SpecularGlossinessMaterial(Material):
    """Not implemented."""

    def __init__(self, *arguments: Any, **keywords: Any):
        raise NotImplementedError("pyrender.material.SpecularGlossinessMaterial; use MetallicRoughnessMaterial")
