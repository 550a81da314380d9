"""pyrender's primitives as Rastrum's meshes, which are kept for as long as their primitive lives and stays as it is."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

import rastrum
from rastrum._arrays import Indices, Matrix
from rastrum._trimesh import top_down
from rastrum.pyrender.primitive import Primitive

_SURFACES: WeakKeyDictionary[Primitive, Surface] = WeakKeyDictionary()


class Surface:
    """What one primitive is drawn as."""

    def __init__(self, primitive: Primitive) -> None:
        material = primitive.material
        self.version = primitive._version
        self._material_version = material._version
        self._base_color = material.baseColorFactor.tobytes()
        self._emissive = material.emissiveFactor.tobytes()
        self._textures = [(texture, texture._signature()) for texture in material.textures]
        self.alpha = float(material.baseColorFactor[3])
        self._faces = primitive._faces()
        self._vertices = primitive.positions
        self._attributes: dict[str, Any] = {"normals": primitive.normals, "uvs": top_down(primitive.texcoord_0)}
        if primitive.color_0 is not None:
            self._attributes["colors"] = np.broadcast_to(primitive.color_0, (len(self._vertices), 4))

        self.least_alpha = self.alpha * _least_alpha_factor(primitive)
        self.blends = material.alphaMode == "BLEND" and self.least_alpha < 1
        self._material = _material_of(primitive, self.blends)
        self._solid_material = _material_of(primitive, blends=False) if self.blends else self._material
        self._meshes: dict[rastrum.Material, rastrum.Mesh] = {}

    def is_current(self, primitive: Primitive) -> bool:
        """Whether its primitive is still as it was. Scripts edit the factors' arrays in place."""
        material = primitive.material
        return (
            primitive._version == self.version
            and material._version == self._material_version
            and material.baseColorFactor.tobytes() == self._base_color
            and material.emissiveFactor.tobytes() == self._emissive
            and (not self._textures or all(texture._signature() == old for texture, old in self._textures))
        )

    def mesh(self, is_solid: bool) -> rastrum.Mesh:
        """A solid one never blends, since in pyrender even the faintest surface has a depth."""
        material = self._solid_material if is_solid else self._material
        if material not in self._meshes:
            painted = next(iter(self._meshes.values()), None)
            self._meshes[material] = painted.with_material(material) if painted else self._of(self._faces, material)
        return self._meshes[material]

    def repaint(self, old: Surface) -> None:
        """Takes over the geometry of the same primitive in an older material."""
        for painted in list(old._meshes.values())[:1]:
            self._meshes[self._material] = painted.with_material(self._material)

    def wireframe(self, eye: Matrix | None) -> rastrum.Mesh:
        """The edges of the faces that are turned towards a homogeneous `eye` in the mesh's space, or else of all."""
        faces = self._faces
        if faces.shape[1] != 3:
            return self.mesh(is_solid=False)
        if eye is not None:
            first, second, third = self._vertices[faces.T]
            faces = faces[(np.cross(second - first, third - first) * (eye[:3] - eye[3] * first)).sum(axis=1) > 0]
        edges = np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1).copy(order="C")
        return self._of(np.unique(edges.view(np.uint64)).view(np.uint32).reshape(-1, 2), self._material)

    def _of(self, faces: Indices, material: rastrum.Material) -> rastrum.Mesh:
        return rastrum.Mesh(self._vertices, faces, material=material, **self._attributes)


def surface_of(primitive: Primitive) -> Surface:
    old = _SURFACES.get(primitive)
    if old is not None and old.is_current(primitive):
        return old
    _SURFACES[primitive] = surface = Surface(primitive)
    if old is not None and old.version == surface.version:
        surface.repaint(old)
    return surface


def _least_alpha_factor(primitive: Primitive) -> float:
    """The least by which the vertices' colours and the texture multiply the material's alpha."""
    least = 1.0 if primitive.color_0 is None else float(primitive.color_0[..., 3].min(initial=1))
    texture = primitive.material.baseColorTexture
    if texture is not None and primitive.texcoord_0 is not None:
        least *= texture._least_alpha()
    return least


def _material_of(primitive: Primitive, blends: bool) -> rastrum.Material:
    source = primitive.material
    textures = {} if primitive.texcoord_0 is None else source._maps()
    maps: dict[str, Any] = {name: texture._drawn() for name, texture in textures.items() if texture is not None}
    *base_color, alpha = source.baseColorFactor.tolist()
    material = rastrum.Material(
        (1.0, 1.0, 1.0, alpha),
        metallic=source.metallicFactor,
        roughness=source.roughnessFactor,
        emissive="black",
        alpha="blend" if blends else "opaque",
        double_sided=source.doubleSided,
        **maps,
    )
    # pyrender multiplies by the emissive factor twice.
    emissive = (source.emissiveFactor**2).tolist()
    return material._with_pyrender_factors(base_color, emissive, has_normals=primitive.normals is not None)
