"""trimesh's geometry as ours. trimesh is never imported here: whoever has such an object has imported it already."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from rastrum._arrays import Matrix
from rastrum._material import Material
from rastrum._mesh import Mesh
from rastrum._warnings import warn

# What trimesh gives a material whose file names no diffuse colour.
UNSET_DIFFUSE = [102, 102, 102, 255]


def is_instance(thing: object, class_name: str) -> bool:
    """Whether `thing` is of one of the classes at the top of trimesh."""
    trimesh = sys.modules.get("trimesh")
    return trimesh is not None and isinstance(thing, getattr(trimesh, class_name))


def is_geometry(thing: object) -> bool:
    return is_instance(thing, "Trimesh") or is_instance(thing, "PointCloud")


def mesh_of(geometry: Any) -> Mesh:
    """A mesh or a point cloud, with its colours or its material."""
    visual = geometry.visual
    if is_instance(geometry, "PointCloud"):
        return Mesh(geometry.vertices, colors=geometry.colors if np.size(geometry.colors) else None)
    if visual.kind == "vertex":
        return Mesh(geometry.vertices, geometry.faces, colors=visual.vertex_colors)
    if visual.kind == "face":
        return Mesh(geometry.vertices, geometry.faces, face_colors=visual.face_colors)
    if visual.kind == "texture":
        # A glTF file may have vertex colours beside its material.
        colors = getattr(visual, "vertex_attributes", {}).get("color")
        material = _material_of(visual.material)
        return Mesh(geometry.vertices, geometry.faces, uvs=top_down(visual.uv), colors=colors, material=material)
    return Mesh(geometry.vertices, geometry.faces)


def placed_meshes(scene: Any) -> Iterator[tuple[str, Mesh, Matrix]]:
    """The name, the mesh and the pose in the world of each of a scene's instances."""
    meshes = {name: mesh_of(geometry) for name, geometry in scene.geometry.items() if is_geometry(geometry)}
    warn(f"{name}: only meshes and point clouds are drawn" for name in scene.geometry if name not in meshes)
    for node in scene.graph.nodes_geometry:
        pose, name = scene.graph[node]
        if name in meshes:
            yield str(node), meshes[name], pose


def top_down(uvs: Any) -> Matrix | None:
    """Texture coordinates whose v starts at the bottom, as ours."""
    return None if uvs is None or np.size(uvs) == 0 else np.asarray(uvs, float)[:, :2] * [1.0, -1.0] + [0.0, 1.0]


def _material_of(source: Any) -> Material:
    if hasattr(source, "baseColorFactor"):
        alpha_modes: dict[str, Any] = {"BLEND": "blend", "MASK": _or_default(source.alphaCutoff, 0.5)}
        return Material(
            _srgb(_or_default(source.baseColorFactor, np.full(4, 255)) / 255),
            texture=source.baseColorTexture,
            metallic=_or_default(source.metallicFactor, 1.0),
            roughness=_or_default(source.roughnessFactor, 1.0),
            emissive=_srgb(_or_default(source.emissiveFactor, np.zeros(3))),
            alpha=alpha_modes.get(source.alphaMode, "opaque"),
            normal_map=source.normalTexture,
            metallic_roughness_map=source.metallicRoughnessTexture,
            occlusion_map=source.occlusionTexture,
            emissive_map=source.emissiveTexture,
        )
    if hasattr(source, "diffuse"):
        has_color = list(source.diffuse) != UNSET_DIFFUSE
        return Material(source.diffuse if has_color else None, texture=source.image)
    warn([f"trimesh's {type(source).__name__} is left out"])
    return Material()


def _or_default(value: Any, default: Any) -> Any:
    return default if value is None else value


def _srgb(color: Matrix) -> Matrix:
    """Encodes a linear colour, but not its alpha."""
    linear = np.clip(color, 0.0, 1.0)
    encoded: Matrix = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    encoded[3:] = linear[3:]
    return encoded
