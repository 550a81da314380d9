"""How a texture is filtered and wrapped."""

from rastrum.pyrender.constants import GLTF


class Sampler:
    """Filters and wrapping, by the numbers in `GLTF`. A `magFilter` of `NEAREST` turns off all filtering."""

    def __init__(
        self,
        name: str | None = None,
        magFilter: int | None = None,
        minFilter: int | None = None,
        wrapS: int = GLTF.REPEAT,
        wrapT: int = GLTF.REPEAT,
    ):
        self.name = name
        self.magFilter = magFilter
        self.minFilter = minFilter
        self.wrapS = wrapS
        self.wrapT = wrapT
