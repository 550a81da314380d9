"""pyrender's interactive viewer, which is not implemented."""

from typing import Any


class Viewer:
    """Not implemented."""

    def __init__(self, *arguments: Any, **keywords: Any):
        raise NotImplementedError("pyrender.Viewer; only OffscreenRenderer draws")
