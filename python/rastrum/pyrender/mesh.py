"""Meshes, which are lists of primitives."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rastrum import _trimesh
from rastrum._arrays import Matrix
from rastrum.pyrender._bounded import Bounded, box_around
from rastrum.pyrender.constants import GLTF
from rastrum.pyrender.material import MetallicRoughnessMaterial
from rastrum.pyrender.primitive import Primitive


class Mesh(Bounded):
    """Primitives that are placed together."""

    def __init__(
        self, primitives: Iterable[Primitive], name: str | None = None, weights: Any = None, is_visible: bool = True
    ):
        self.primitives = list(primitives)
        self.name = name
        self.weights = weights
        self.is_visible = is_visible

    @property
    def bounds(self) -> Matrix:
        return box_around([primitive.bounds for primitive in self.primitives])

    @staticmethod
    def from_points(
        points: ArrayLike,
        colors: ArrayLike | None = None,
        normals: ArrayLike | None = None,
        is_visible: bool = True,
        poses: ArrayLike | None = None,
    ) -> Mesh:
        """A cloud, whose points are squares of the renderer's `point_size`."""
        primitive = Primitive(points, normals=normals, color_0=colors, mode=GLTF.POINTS, poses=poses)
        return Mesh([primitive], is_visible=is_visible)

    @staticmethod
    def from_trimesh(
        mesh: Any,
        material: MetallicRoughnessMaterial | None = None,
        is_visible: bool = True,
        poses: ArrayLike | None = None,
        wireframe: bool = False,
        smooth: bool = True,
    ) -> Mesh:
        """A copy of a trimesh mesh, or of several. A `material` is copied too, and replaces their own colours."""
        primitives = []
        for source in mesh if isinstance(mesh, list | tuple | set | np.ndarray) else [mesh]:
            if not _trimesh.is_instance(source, "Trimesh"):
                raise TypeError(f"expected a trimesh.Trimesh or a list of them, not {type(source).__name__}")
            primitive = _primitive_of(source, material, smooth)
            primitive.poses = poses
            primitive.material.wireframe = wireframe
            primitives.append(primitive)
        return Mesh(primitives, is_visible=is_visible)


def _primitive_of(source: Any, material: MetallicRoughnessMaterial | None, smooth: bool) -> Primitive:
    visual = source.visual
    # Without smoothing, each corner of each face is a vertex of its own.
    vertices = slice(None) if smooth else np.ravel(source.faces)
    primitive = Primitive(
        source.vertices[vertices],
        normals=source.vertex_normals if smooth else np.repeat(source.face_normals, 3, axis=0),
        indices=source.faces if smooth else None,
        material=_material_of(visual) if material is None else _copy_of(material),
    )
    if visual.kind == "texture" and visual.uv is not None and len(visual.uv):
        primitive.texcoord_0 = visual.uv[vertices]
    if material is None and visual.kind == "vertex":
        primitive.color_0 = visual.vertex_colors[vertices]
    if material is None and visual.kind == "face":
        if smooth:
            raise ValueError("face colours cannot go with a smooth mesh; pass smooth=False")
        primitive.color_0 = np.repeat(visual.face_colors, 3, axis=0)
    return primitive


def _copy_of(material: MetallicRoughnessMaterial) -> MetallicRoughnessMaterial:
    """It shares the textures, so that a script which makes a new mesh for each frame builds their mipmaps once."""
    duplicate = copy.copy(material)
    duplicate.baseColorFactor = material.baseColorFactor
    duplicate.emissiveFactor = material.emissiveFactor
    return duplicate


def _material_of(visual: Any) -> MetallicRoughnessMaterial:
    source = visual.material if visual.kind == "texture" else None
    if hasattr(source, "baseColorFactor"):
        names = ["baseColor", "metallicRoughness", "normal", "occlusion", "emissive"]
        names = [f"{name}Texture" for name in names]
        names += ["baseColorFactor", "metallicFactor", "roughnessFactor", "emissiveFactor", "doubleSided"]
        return MetallicRoughnessMaterial(alphaMode="BLEND", **{name: getattr(source, name) for name in names})
    if source is not None and hasattr(source, "diffuse"):
        exponent = float(np.ravel(source.kwargs.get("Ns", 1.0))[0])
        return MetallicRoughnessMaterial(
            alphaMode="BLEND",
            baseColorFactor=source.diffuse,
            baseColorTexture=source.image,
            roughnessFactor=(2 / (exponent + 2)) ** 0.25,
        )
    level = 1.0 if visual.kind in ("vertex", "face") else 0.3
    return MetallicRoughnessMaterial(
        alphaMode="BLEND", baseColorFactor=[level, level, level, 1.0], metallicFactor=0.2, roughnessFactor=0.8
    )
