"""Primitives: vertices, a way to join them, and a material."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rastrum._arrays import Floats, Indices, Matrix, indices, numbers, rows
from rastrum.pyrender._bounded import Bounded, box_around, corners_of
from rastrum.pyrender._fields import Field, colors, instance_of, optional
from rastrum.pyrender.constants import GLTF
from rastrum.pyrender.material import MetallicRoughnessMaterial


def _material(material: Any) -> MetallicRoughnessMaterial:
    return MetallicRoughnessMaterial() if material is None else instance_of(MetallicRoughnessMaterial)(material)


def _mode(mode: Any) -> int:
    if mode is not None and not GLTF.POINTS <= mode <= GLTF.TRIANGLE_FAN:
        raise ValueError(f"{mode} is not one of glTF's modes, from 0 to 6")
    return GLTF.TRIANGLES if mode is None else int(mode)


def _uvs(value: Any) -> Floats:
    return rows(numbers(value, "texture coordinates")[..., :2], 2, "texture coordinates")


def _poses(value: Any) -> Matrix:
    poses = np.array(numbers(value, "poses"), float, ndmin=3)
    if poses.shape[1:] != (4, 4):
        raise ValueError(f"expected the shape (N, 4, 4), not {poses.shape}")
    return poses


class Primitive(Bounded):
    """A part of a mesh. Each of `poses` is an instance. Tangents, second coordinates, skins and targets do nothing."""

    positions = Field(lambda value: rows(value, 3, "they"))
    normals = Field(optional(lambda value: rows(value, 3, "they")))
    texcoord_0 = Field(optional(_uvs))
    color_0 = Field(optional(lambda value: colors(value, 4)))
    indices = Field(optional(lambda value: np.array(numbers(value, "indices"))))
    material = Field(_material)
    mode = Field(_mode)
    poses = Field(optional(_poses))
    _version: int

    def __init__(
        self,
        positions: ArrayLike,
        normals: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        texcoord_0: ArrayLike | None = None,
        texcoord_1: ArrayLike | None = None,
        color_0: ArrayLike | None = None,
        joints_0: ArrayLike | None = None,
        weights_0: ArrayLike | None = None,
        indices: ArrayLike | None = None,
        material: MetallicRoughnessMaterial | None = None,
        mode: int | None = None,
        targets: Any = None,
        poses: ArrayLike | None = None,
    ):
        self.positions = positions
        self.normals = normals
        self.tangents = tangents
        self.texcoord_0 = texcoord_0
        self.texcoord_1 = texcoord_1
        self.color_0 = color_0
        self.joints_0 = joints_0
        self.weights_0 = weights_0
        self.indices = indices
        self.material = material
        self.mode = mode
        self.targets = targets
        self.poses = poses

    @property
    def bounds(self) -> Matrix:
        box = box_around(self.positions)
        return box if self.poses is None else box_around([corners_of(box, pose) for pose in self.poses])

    def _faces(self) -> Indices:
        """A row for each of its points, lines or triangles."""
        count = len(self.positions)
        run = np.arange(count) if self.indices is None else self.indices.ravel()
        if self.mode in (GLTF.POINTS, GLTF.LINES, GLTF.TRIANGLES):
            corners = {GLTF.POINTS: 1, GLTF.LINES: 2, GLTF.TRIANGLES: 3}[self.mode]
            faces = run[: len(run) // corners * corners].reshape(-1, corners)
        elif self.mode == GLTF.LINE_LOOP:
            faces = np.column_stack([run, np.roll(run, -1)])
        elif self.mode == GLTF.LINE_STRIP:
            faces = np.column_stack([run[:-1], run[1:]])
        elif self.mode == GLTF.TRIANGLE_FAN:
            faces = np.column_stack([np.resize(run[:1], len(run[2:])), run[1:-1], run[2:]])
        else:
            faces = np.column_stack([run[:-2], run[1:-1], run[2:]])
            # Every other triangle of a strip runs the other way round.
            faces[1::2] = faces[1::2, [1, 0, 2]]
        return indices(faces, count)
