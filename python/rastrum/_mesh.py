"""Meshes that are made in code."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rastrum import _native
from rastrum._arrays import Bytes, Floats, Indices, indices, numbers, rows, vector, whole_number
from rastrum._asset import Asset
from rastrum._colors import rgba_array
from rastrum._material import Material

MAX_SEGMENTS = 4096
DEFAULT_MATERIAL = Material()


class Polygons(NamedTuple):
    vertices: Floats
    faces: Indices
    normals: Floats | None
    uvs: Floats | None
    colors: Bytes | None
    flat: bool


class Primitive(NamedTuple):
    kind: str
    size: Sequence[float]
    segments: int


class Mesh(Asset[_native.Shape]):
    """Polygons, lines or points with a material. It copies its arguments and never changes, so scenes can share it.

    Args:
        vertices: Positions, of the shape (N, 3).
        faces: Indices of the shape (M, corners), counter-clockwise from the front. Two corners make lines. With no
            faces, each vertex is a point.
        material: Unset: light grey satin, or the mesh's own colours.
        normals: One for each vertex. Unset: smooth ones that keep creases.
        uvs: Texture coordinates for each vertex, with (0, 0) at a texture's top left corner.
        colors: sRGB or sRGB and alpha for each vertex: whole numbers from 0 to 255, or floats from 0 to 1.
        face_colors: The same for each face. Each corner of each face then becomes a vertex of its own.
        flat: Whether each face is shaded as a plane.
    """

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        *,
        material: Material | None = None,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        flat: bool = False,
    ) -> None:
        positions = rows(vertices, 3, "vertices")
        count = len(positions)
        polygons = Polygons(
            vertices=positions,
            faces=np.arange(count, dtype=np.uint32).reshape(-1, 1) if faces is None else indices(faces, count),
            normals=None if normals is None else rows(normals, 3, "normals", count),
            uvs=None if uvs is None else rows(uvs, 2, "uvs", count),
            colors=None if colors is None else _colors(colors, count, "colors"),
            flat=bool(flat),
        )
        if face_colors is not None:
            if colors is not None:
                raise ValueError("a mesh takes colors or face_colors, not both")
            polygons = _with_face_colors(polygons, _colors(face_colors, len(polygons.faces), "face_colors"))
        self._finish(polygons, material)

    @classmethod
    def box(cls, size: float | ArrayLike = 1.0, *, material: Material | None = None) -> Mesh:
        """A box about the origin, with one length for all sides or one along each axis."""
        sides = vector(np.full(3, size) if np.ndim(size) == 0 else size, "size")
        return cls._of_primitive(Primitive("box", sides, 1), material)

    @classmethod
    def sphere(cls, radius: float = 1.0, *, segments: int = 48, material: Material | None = None) -> Mesh:
        """A sphere about the origin, with so many segments around its equator."""
        segments = whole_number(segments, "segments", 3, MAX_SEGMENTS)
        return cls._of_primitive(Primitive("sphere", (radius,) * 3, segments), material)

    @classmethod
    def plane(
        cls, width: float = 1.0, depth: float | None = None, *, cells: int = 1, material: Material | None = None
    ) -> Mesh:
        """A rectangle about the origin that faces up, cut into so many cells along each side."""
        size = (width, 0.0, width if depth is None else depth)
        return cls._of_primitive(Primitive("plane", size, whole_number(cells, "cells", 1, MAX_SEGMENTS)), material)

    @property
    def triangle_count(self) -> int:
        """How many triangles its faces make."""
        return self._twin.triangle_count

    def with_material(self, material: Material) -> Mesh:
        """The same geometry, which is not copied, in another material."""
        mesh = Mesh.__new__(Mesh)
        mesh._geometry = self._geometry
        mesh._material = _checked(material)
        mesh._twin = self._twin.with_material(mesh._material._twin)
        return mesh

    def __repr__(self) -> str:
        return f"<rastrum.Mesh of {self.triangle_count} triangles>"

    @classmethod
    def _of_primitive(cls, primitive: Primitive, material: Material | None) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._finish(primitive, material)
        return mesh

    def _finish(self, geometry: Polygons | Primitive, material: Material | None) -> None:
        self._geometry = geometry
        self._material = _checked(material)
        self._twin = self._build()

    def _build(self) -> _native.Shape:
        material = self._material._twin
        if isinstance(self._geometry, Primitive):
            return _native.Shape.primitive(*self._geometry, material)
        vertices, faces, normals, uvs, colors, flat = self._geometry
        return _native.Shape(vertices, faces, normals, uvs, colors, material, flat)


def _checked(material: Any) -> Material:
    if material is None:
        return DEFAULT_MATERIAL
    if not isinstance(material, Material):
        raise TypeError(f"material must be a rastrum.Material, not {type(material).__name__}")
    return material


def _colors(value: ArrayLike, count: int, what: str) -> Bytes:
    channels = numbers(value, what)
    if channels.shape not in ((count, 3), (count, 4)):
        raise ValueError(f"{what} must have the shape ({count}, 3) or ({count}, 4), not {channels.shape}")
    return rgba_array(channels, what)


def _with_face_colors(polygons: Polygons, colors: Bytes) -> Polygons:
    corners = polygons.faces.ravel()
    return Polygons(
        vertices=polygons.vertices[corners],
        faces=np.arange(len(corners), dtype=np.uint32).reshape(polygons.faces.shape),
        normals=None if polygons.normals is None else polygons.normals[corners],
        uvs=None if polygons.uvs is None else polygons.uvs[corners],
        colors=colors.repeat(polygons.faces.shape[1], axis=0),
        flat=polygons.flat,
    )
