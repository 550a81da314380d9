"""The scenes of the default quality: physical materials in the studio, trilinear maps and four samples a pixel.

Ambient occlusion is off, since llvmpipe draws none. Each scene is written as glTF for us, and as a dump for peer.c.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PIL import Image

from peer_dump import Array, Draw, Filter, Format, Texture, program, with_alpha, write_dump
from scenes import BUNNY, Part, Scene, masonry, read_obj, torus

# The studio as crates/render/src/environment/studio.rs describes it.
STUDIO = Path(__file__).parent.parent / "crates/render/src/environment/studio.bin"
STUDIO_SIDES = [160, 96, 56, 40, 32, 20, 20, 20, 20]
STUDIO_FLOATS = 11 * 3 + 1

GLTF_FLOAT = 5126
GLTF_UNSIGNED_INT = 5125


@dataclass
class PhysicalScene(Scene):
    """One part, whose colour is linear. With `maps`, its vertices end in a tangent."""

    SUFFIX: ClassVar[str] = ".gltf"

    roughness: float = 1.0
    metallic: float = 1.0
    maps: tuple[Array, ...] = ()  # none, or base colour, normal and metallic-roughness

    def shading_flags(self) -> list[str]:
        return ["--filter=trilinear", "--ao=off"]

    def write(self, stem: Path) -> None:
        self._write_gltf(stem)
        write_dump(stem.with_suffix(".peer"), self.view(samples=4), [self._physical_draw()])

    def _write_gltf(self, stem: Path) -> None:
        (part,) = self.parts
        columns = {"POSITION": (0, 3), "NORMAL": (3, 6)}
        factors = {"baseColorFactor": part.color, "roughnessFactor": self.roughness, "metallicFactor": self.metallic}
        material: dict[str, Any] = {"pbrMetallicRoughness": factors}
        gltf: dict[str, Any] = {"asset": {"version": "2.0"}, "materials": [material]}
        if self.maps:
            columns |= {"TEXCOORD_0": (6, 8), "TANGENT": (8, 12)}
            material["pbrMetallicRoughness"]["baseColorTexture"] = {"index": 0}
            material["normalTexture"] = {"index": 1}
            material["pbrMetallicRoughness"]["metallicRoughnessTexture"] = {"index": 2}
            gltf["textures"] = [{"source": number} for number in range(len(self.maps))]
            gltf["images"] = [{"uri": f"{stem.name}-{number}.png"} for number in range(len(self.maps))]
            for number, picture in enumerate(self.maps):
                Image.fromarray(picture).save(f"{stem}-{number}.png")

        arrays = [part.vertices[:, first:end].astype("<f4") for first, end in columns.values()]
        accessors: list[dict[str, Any]] = [
            {"componentType": GLTF_FLOAT, "type": f"VEC{array.shape[1]}", "count": len(array)} for array in arrays
        ]
        accessors[0] |= {"min": arrays[0].min(axis=0).tolist(), "max": arrays[0].max(axis=0).tolist()}
        arrays.append(part.triangles.astype("<u4"))
        accessors.append({"componentType": GLTF_UNSIGNED_INT, "type": "SCALAR", "count": part.triangles.size})

        data = b""
        views: list[dict[str, int]] = []
        for accessor, array in zip(accessors, arrays, strict=True):
            accessor["bufferView"] = len(views)
            views.append({"buffer": 0, "byteOffset": len(data), "byteLength": array.nbytes})
            data += array.tobytes()
        attributes = {name: number for number, name in enumerate(columns)}
        gltf |= {
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": attributes, "indices": len(columns), "material": 0}]}],
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{"uri": f"{stem.name}.bin", "byteLength": len(data)}],
        }
        stem.with_suffix(".bin").write_bytes(data)
        stem.with_suffix(".gltf").write_text(json.dumps(gltf))

    def _physical_draw(self) -> Draw:
        (part,) = self.parts
        definitions, atlas = studio()
        definitions |= {
            "BASE_COLOR": vector(part.color[:3]),
            "ROUGHNESS": f"float({self.roughness})",
            "METALLIC": f"float({self.metallic})",
        }
        if self.maps:
            definitions["TEXTURED"] = ""
        preamble = "".join(f"#define {name} {value}\n" for name, value in definitions.items())
        textures = [atlas]
        for number, picture in enumerate(self.maps):
            is_color = number == 0
            textures.append(
                Texture(with_alpha(picture), Format.SRGB8_ALPHA8 if is_color else Format.RGBA8, Filter.TRILINEAR)
            )
        return Draw(part.vertices, part.triangles, part.color, program("physical", 310, preamble), textures)


def vector(values: Iterable[float]) -> str:
    """A GLSL vector."""
    numbers = [f"{value:.9e}" for value in values]
    return f"vec{len(numbers)}({', '.join(numbers)})"


def studio() -> tuple[dict[str, str], Texture]:
    """The studio's constants for physical.glsl, and its atlas of octahedral maps."""
    floats = np.fromfile(STUDIO, "<f4", count=STUDIO_FLOATS)
    *harmonics, sun_direction, sun_color = floats[:-1].reshape(-1, 3)
    width = STUDIO_SIDES[0] + 1
    texels = np.fromfile(STUDIO, "<u4")[STUDIO_FLOATS:].reshape(-1, width)
    height = len(texels)

    # The levels stand on shelves. Each is given by the centre of its first texel, and the way to that of its last.
    levels = []
    left = top = 0
    next_top = width
    for side in STUDIO_SIDES:
        if left + side >= width:
            left, top, next_top = 0, next_top, next_top + side + 1
        levels.append([(left + 0.5) / width, (top + 0.5) / height, side / width, side / height])
        left += side + 1

    definitions = {
        "HARMONICS": f"vec3[]({', '.join(map(vector, harmonics))})",
        "SUN_DIRECTION": vector(sun_direction),
        "SUN_COLOR": vector(sun_color),
        "LEVELS": f"vec4[]({', '.join(map(vector, levels))})",
        "ATLAS_SCALE": f"{floats[-1]:.9e}",
    }
    return definitions, Texture(texels, Format.RGB9_E5, Filter.BILINEAR_WITHOUT_MIPMAPS)


def glossy() -> Scene:
    """The bunny as a dielectric without maps."""
    part = Part(*read_obj(BUNNY), (0.8, 0.6, 0.45, 1))
    return PhysicalScene([part], eye=(0, 0.5, 2.4), frames=12, roughness=0.45, metallic=0)


def mapped() -> Scene:
    """A torus of 16 thousand triangles, with 1024x1024 maps of base colour, normals, metal and roughness."""
    vertices, triangles = torus(128, 64, (2, 1))
    around = np.cross((0, 1, 0), vertices[:, :3])
    tangents = np.hstack([around / np.linalg.norm(around, axis=1, keepdims=True), -np.ones((len(around), 1))])

    base_color = masonry(1024, 7)
    y, x = np.mgrid[0:1024, 0:1024] * np.pi / 512
    bumps = np.dstack([0.25 * np.cos(16 * x) * np.sin(12 * y), 0.25 * np.sin(16 * x) * np.cos(12 * y), np.ones_like(x)])
    normals = bumps / np.linalg.norm(bumps, axis=2, keepdims=True) * 0.5 + 0.5
    roughness = 0.5 + 0.3 * np.sin(3 * x) * np.cos(2 * y)
    metallic = np.clip(4 * np.sin(2 * x + y), 0, 1)
    finish = np.dstack([np.ones_like(x), roughness, metallic])
    maps = base_color, np.asarray(normals * 255 + 0.5, np.uint8), np.asarray(finish * 255 + 0.5, np.uint8)
    return PhysicalScene([Part(np.hstack([vertices, tangents]), triangles)], eye=(0, 1.5, 2.2), frames=12, maps=maps)


PHYSICAL_SCENES: dict[str, Callable[[], Scene]] = {scene.__name__: scene for scene in (glossy, mapped)}
