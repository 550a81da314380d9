"""Cameras. A pose maps a camera to the world, and it looks along its own -z with y up."""

import math

import numpy as np

from rastrum._arrays import Matrix
from rastrum._camera import pinhole_projection
from rastrum.pyrender._fields import Field, number, optional, positive
from rastrum.pyrender.constants import DEFAULT_Z_FAR as DEFAULT_Z_FAR
from rastrum.pyrender.constants import DEFAULT_Z_NEAR as DEFAULT_Z_NEAR


class Camera:
    """The base of cameras. A subclass gives its own `get_projection_matrix`."""

    znear = Field(number)
    zfar = Field(optional(number))

    def __init__(self, znear: float = DEFAULT_Z_NEAR, zfar: float | None = DEFAULT_Z_FAR, name: str | None = None):
        self.name = name
        self.znear = znear
        self.zfar = zfar

    def get_projection_matrix(self, width: int | None = None, height: int | None = None) -> Matrix:
        """OpenGL's 4x4 matrix for a viewport of this size."""
        raise NotImplementedError(f"{type(self).__name__}.get_projection_matrix")


class PerspectiveCamera(Camera):
    """A vertical field of view in radians. With no `zfar` it has no far plane."""

    yfov = Field(positive)
    aspectRatio = Field(optional(positive))

    def __init__(
        self,
        yfov: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = None,
        aspectRatio: float | None = None,
        name: str | None = None,
    ):
        super().__init__(znear, zfar, name)
        self.yfov = yfov
        self.aspectRatio = aspectRatio

    def get_projection_matrix(self, width: int | None = None, height: int | None = None) -> Matrix:
        aspect = self.aspectRatio
        if aspect is None:
            if width is None or height is None:
                raise ValueError("a camera with no aspectRatio needs a width and a height")
            aspect = width / height
        focal_length = 1 / math.tan(self.yfov / 2)
        return pinhole_projection((focal_length, focal_length, aspect, 1), (2 * aspect, 2), self.znear, self.zfar)


class OrthographicCamera(Camera):
    """Half the width and half the height of its view. When it draws, the width follows the viewport instead."""

    xmag = Field(positive)
    ymag = Field(positive)

    def __init__(
        self,
        xmag: float,
        ymag: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ):
        super().__init__(znear, zfar, name)
        self.xmag = xmag
        self.ymag = ymag

    def get_projection_matrix(self, width: int | None = None, height: int | None = None) -> Matrix:
        xmag = self.xmag if width is None or height is None else self.ymag * width / height
        near = self.znear
        far = DEFAULT_Z_FAR if self.zfar is None else self.zfar
        matrix = np.diag([1 / xmag, 1 / self.ymag, 2 / (near - far), 1.0])
        matrix[2, 3] = (far + near) / (near - far)
        return matrix


class IntrinsicsCamera(Camera):
    """Focal lengths and a principal point in pixels, from the picture's top left corner."""

    fx = Field(number)
    fy = Field(number)
    cx = Field(number)
    cy = Field(number)

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = DEFAULT_Z_FAR,
        name: str | None = None,
    ):
        super().__init__(znear, zfar, name)
        self.fx = fx
        self.fy = fy
        self.cx = cx
        self.cy = cy

    def get_projection_matrix(self, width: int | None = None, height: int | None = None) -> Matrix:
        if width is None or height is None:
            raise ValueError("an IntrinsicsCamera needs a width and a height")
        return pinhole_projection((self.fx, self.fy, self.cx, self.cy), (width, height), self.znear, self.zfar)
