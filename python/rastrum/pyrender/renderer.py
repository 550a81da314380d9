"""pyrender's OpenGL renderer, which is not implemented."""

from typing import Any


class Renderer:
    """Not implemented."""

    def __init__(self, *arguments: Any, **keywords: Any):
        raise NotImplementedError("pyrender.Renderer; only OffscreenRenderer draws")
