"""Large models of the kinds that people bring: a 3D print, a scan, many instances and large maps."""

import argparse
import io
import itertools
import json
import struct
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from peer_dump import Array
from scenes import BUNNY, Mesh, read_obj, torus

Cell = tuple[int, ...]
Json = dict[str, Any]

CELL_SIZE = 3
WARREN_SIDE = 10
# Sees the warren's three faces where x, y or z is greatest.
WARREN_CAMERA = ["--eye=52,45,56", "--target=13.5,13.5,13.5", "--fov=45", "--near=1", "--far=200"]


class Glb:
    """A binary glTF file of one mesh and one material."""

    def __init__(self) -> None:
        self.binary = bytearray()
        self.lists: dict[str, list[Json]] = {}

    def add(self, kind: str, entry: Json) -> int:
        entries = self.lists.setdefault(kind, [])
        entries.append(entry)
        return len(entries) - 1

    def view(self, data: bytes) -> int:
        index = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)})
        self.binary += data + bytes(-len(data) % 4)
        return index

    def attribute(self, rows: Array) -> int:
        floats = rows.astype("<f4")
        shape = {"componentType": 5126, "count": len(floats), "type": f"VEC{floats.shape[1]}"}
        bounds = {"min": floats.min(axis=0).tolist(), "max": floats.max(axis=0).tolist()}
        return self.add("accessors", {"bufferView": self.view(floats.tobytes()), **shape, **bounds})

    def indices(self, triangles: Array) -> int:
        shape = {"componentType": 5125, "count": triangles.size, "type": "SCALAR"}
        return self.add("accessors", {"bufferView": self.view(triangles.astype("<u4").tobytes()), **shape})

    def texture(self, levels: Array, encoding: str) -> Json:
        """A reference to a new texture, whose channels run from 0 to 1."""
        encoded = io.BytesIO()
        Image.fromarray((levels.clip(0, 1) * 255).round().astype(np.uint8)).save(encoded, encoding, quality=90)
        image = self.add("images", {"bufferView": self.view(encoded.getvalue()), "mimeType": f"image/{encoding}"})
        return {"index": self.add("textures", {"source": image})}

    def write(self, path: Path, mesh: Mesh, material: Json, cells: Iterable[Cell]) -> None:
        """Places the mesh in each of these cells of a grid."""
        vertices, triangles = mesh
        attributes = {"POSITION": self.attribute(vertices[:, 0:3]), "NORMAL": self.attribute(vertices[:, 3:6])}
        if "textures" in self.lists:
            attributes["TEXCOORD_0"] = self.attribute(vertices[:, 6:8])
        self.add("materials", material)
        self.add(
            "meshes", {"primitives": [{"attributes": attributes, "indices": self.indices(triangles), "material": 0}]}
        )
        nodes = [self.add("nodes", {"mesh": 0, "translation": [CELL_SIZE * at for at in cell]}) for cell in cells]
        self.add("scenes", {"nodes": nodes})
        self.add("buffers", {"byteLength": len(self.binary)})

        text = json.dumps({"asset": {"version": "2.0"}, "scene": 0, **self.lists}).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.binary), b"BIN\0")
        path.write_bytes(struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks) + len(self.binary)) + chunks + self.binary)


def write_print(path: Path, triangles: int = 5_000_000) -> None:
    """A binary STL of a torus, with no normals."""
    vertices, corners = torus(triangles // 2000, 1000)
    facets = np.zeros(len(corners), np.dtype([("vectors", "<f4", (4, 3)), ("attribute", "<u2")]))
    facets["vectors"][:, 1:] = vertices[corners, :3]
    with open(path, "wb") as out:
        out.write(struct.pack("<80xI", len(facets)))
        facets.tofile(out)


def write_scan(path: Path, points: int = 10_000_000) -> None:
    """A binary PLY of points that are strewn over a sphere, so that neighbours in the file are far apart."""
    directions = np.random.default_rng(1).standard_normal((points, 3))
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {points}"]
    header += ["property float x", "property float y", "property float z", "end_header", ""]
    with open(path, "wb") as out:
        out.write("\n".join(header).encode())
        (directions / np.linalg.norm(directions, axis=1, keepdims=True)).astype("<f4").tofile(out)


def write_instances(path: Path, mesh: Mesh, cells: Iterable[Cell]) -> None:
    Glb().write(path, mesh, {"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.5}}, cells)


def warren_cells() -> Iterable[Cell]:
    return itertools.product(range(WARREN_SIDE), repeat=3)


def write_warren(path: Path) -> None:
    """A cube of 1,000 bunnies, most of them hidden by the others."""
    write_instances(path, read_obj(BUNNY), warren_cells())


def write_warren_faces(path: Path) -> None:
    """The bunnies of the warren's three nearest faces, which have the bounds of the whole."""
    write_instances(path, read_obj(BUNNY), (cell for cell in warren_cells() if max(cell) == WARREN_SIDE - 1))


def write_parts(path: Path, instances: int = 64_000) -> None:
    """Layers of 40x40 instances of 48 triangles."""
    cells = itertools.product(range(instances // 1600), range(40), range(40))
    write_instances(path, torus(6, 4), cells)


def fractal_noise(side: int, seed: int) -> Array:
    """Detail at every scale, as a photograph has: a mean of 0, a deviation of 1 and a spectrum of 1/f."""
    frequencies = np.hypot(np.fft.fftfreq(side)[:, None], np.fft.rfftfreq(side))
    frequencies[0, 0] = np.inf
    white = np.random.default_rng(seed).standard_normal((side, side))
    noise = np.fft.irfft2(np.fft.rfft2(white) / frequencies**1.2, (side, side))
    return np.asarray(noise / noise.std(), np.float32)


def write_maps(path: Path, side: int = 2048, encoding: str = "jpeg") -> None:
    """A torus of 15,360 triangles with the five maps of a physical material."""
    paint, rust, height, wear = (fractal_noise(side, seed)[..., None] for seed in range(4))
    base_color = (0.5, 0.45, 0.4) + paint * (0.15, 0.15, 0.15) + rust * (0.08, 0, -0.08)
    slopes = np.dstack([np.gradient(height, axis=axis) for axis in (0, 1)])
    normals = np.dstack([slopes, np.ones((side, side))])
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)

    glb = Glb()
    material = {
        "pbrMetallicRoughness": {
            "baseColorTexture": glb.texture(base_color, encoding),
            "metallicRoughnessTexture": glb.texture(np.dstack([0 * wear, 0.5 + 0.15 * wear, 0.5 - rust]), encoding),
        },
        "normalTexture": glb.texture(0.5 + 0.5 * normals, encoding),
        "occlusionTexture": glb.texture((0.9 + 0.15 * height).repeat(3, axis=2), encoding),
        "emissiveTexture": glb.texture((wear - 1.5) * (0.2, 0.8, 1), encoding),
        "emissiveFactor": [1, 1, 1],
    }
    glb.write(path, torus(120, 64, repeat=(1, 1)), material, [(0, 0, 0)])


MODELS: dict[str, Callable[[Path], None]] = {
    "print.stl": write_print,
    "scan.ply": write_scan,
    "warren.glb": write_warren,
    "warren-faces.glb": write_warren_faces,
    "parts.glb": write_parts,
    "maps.glb": write_maps,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to write them")
    parser.add_argument("--only", action="append", choices=MODELS, help="only this model; may be repeated")
    args = parser.parse_args()
    for name in args.only or MODELS:
        MODELS[name](args.folder / name)


if __name__ == "__main__":
    main()
