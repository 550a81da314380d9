"""Nodes: a transform, and what it places."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rastrum._arrays import Matrix, numbers, vector
from rastrum.pyrender._fields import Field, affine, instance_of, optional
from rastrum.pyrender.camera import Camera
from rastrum.pyrender.light import Light
from rastrum.pyrender.mesh import Mesh


class Node:
    """Its `matrix` is translation times rotation times scale, and a rotation is a unit quaternion (x, y, z, w)."""

    camera = Field(optional(instance_of(Camera)))
    light = Field(optional(instance_of(Light)))
    mesh = Field(optional(instance_of(Mesh)))

    def __init__(
        self,
        name: str | None = None,
        camera: Camera | None = None,
        children: list[Node] | None = None,
        skin: Any = None,
        matrix: ArrayLike | None = None,
        mesh: Mesh | None = None,
        rotation: ArrayLike | None = None,
        scale: ArrayLike | None = None,
        translation: ArrayLike | None = None,
        weights: Any = None,
        light: Light | None = None,
    ):
        self.name = name
        self.camera = camera
        self.children = [] if children is None else children
        self.skin = skin
        self.mesh = mesh
        self.weights = weights
        self.light = light
        # It is replaced and never edited, so that its identity says whether the node has moved.
        self._own_matrix = np.eye(4) if matrix is None else affine(matrix)
        # pyrender reads a given array's translation only when it first needs it. Well-known scripts edit one array
        # between adding three lights, and so have all three at the last place.
        self._given = matrix if isinstance(matrix, np.ndarray) else None
        # Kept as they were assigned, since a matrix forgets which axes a scale mirrored or flattened.
        self._parts: dict[str, Matrix] | None = None
        for part, value in {"translation": translation, "rotation": rotation, "scale": scale}.items():
            if matrix is None and value is not None:
                setattr(self, part, value)

    @property
    def matrix(self) -> Matrix:
        """A copy of the 4x4 matrix from its space to its parent's."""
        return self._matrix.copy()

    @matrix.setter
    def matrix(self, matrix: ArrayLike) -> None:
        self._own_matrix = affine(matrix)
        self._given = self._parts = None

    @property
    def translation(self) -> Matrix:
        return self._decomposed()["translation"]

    @translation.setter
    def translation(self, translation: ArrayLike) -> None:
        self._set_part("translation", np.array(vector(translation, "translation")))

    @property
    def rotation(self) -> Matrix:
        return self._decomposed()["rotation"]

    @rotation.setter
    def rotation(self, rotation: ArrayLike) -> None:
        quaternion = np.array(numbers(rotation, "rotation"), float)
        if quaternion.shape != (4,) or abs(np.linalg.norm(quaternion) - 1) > 1e-3:
            raise ValueError("a rotation must be a unit quaternion (x, y, z, w)")
        self._set_part("rotation", quaternion)

    @property
    def scale(self) -> Matrix:
        return self._decomposed()["scale"]

    @scale.setter
    def scale(self, scale: ArrayLike) -> None:
        self._set_part("scale", np.array(vector(scale, "scale")))

    @property
    def _matrix(self) -> Matrix:
        if self._given is not None:
            self._own_matrix[:3, 3] = self._given[:3, 3]
            self._given = None
        return self._own_matrix

    def _decomposed(self) -> dict[str, Matrix]:
        if self._parts is None:
            linear = self._matrix[:3, :3]
            scale = np.linalg.norm(linear, axis=0) * [-1 if np.linalg.det(linear) < 0 else 1, 1, 1]
            rotation = _quaternion_of(linear / np.where(scale == 0, 1, scale))
            self._parts = {"translation": self._matrix[:3, 3].copy(), "rotation": rotation, "scale": scale}
        return self._parts

    def _set_part(self, name: str, value: Matrix) -> None:
        self._parts = parts = self._decomposed() | {name: value}
        self._own_matrix = np.eye(4)
        self._own_matrix[:3, :3] = _matrix_of(parts["rotation"]) * parts["scale"]
        self._own_matrix[:3, 3] = parts["translation"]


def _matrix_of(quaternion: Matrix) -> Matrix:
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.array(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def _quaternion_of(rotation: Matrix) -> Matrix:
    """The nearest one, as the greatest eigenvector of a symmetric matrix (Bar-Itzhack, 2000)."""
    trace = np.trace(rotation)
    symmetric = np.empty((4, 4))
    symmetric[:3, :3] = rotation + rotation.T - trace * np.eye(3)
    symmetric[3, :3] = symmetric[:3, 3] = (rotation - rotation.T)[[2, 0, 1], [1, 2, 0]]
    symmetric[3, 3] = trace
    quaternion = np.linalg.eigh(symmetric)[1][:, -1]
    return np.array(-quaternion if quaternion[3] < 0 else quaternion, float)
