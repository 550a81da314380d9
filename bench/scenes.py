"""The benchmark scenes, each written twice: as OBJ + MTL + PNG for us, and as a dump for peer.c."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from PIL import Image

from peer_dump import Array, Draw, Filter, Format, Texture, Vector, View, program, with_alpha, write_dump

BUNNY = Path("/usr/share/glmark2/models/bunny.obj")  # Stanford bunny, Debian's glmark2-data

Mesh = tuple[Array, Array]  # vertices and triangles, as in Part
Repeat = tuple[float, float]  # how often a texture repeats along u and v


@dataclass
class Part:
    """Triangles of one material. A vertex row is position, normal, texture coordinate."""

    vertices: Array
    triangles: Array
    color: tuple[float, float, float, float] = (1.0, 1.0, 1.0, 1.0)
    texture: Array | None = None


@dataclass
class Scene:
    SUFFIX: ClassVar[str] = ".obj"  # of the file that we read

    parts: list[Part]
    eye: Vector
    target: Vector = (0.0, 0.0, 0.0)
    size: tuple[int, int] = (1920, 1080)
    fov: float = 60.0
    near: float = 0.1
    far: float = 200.0
    filter: str = "bilinear"
    light: Vector = (0.4, 0.8, 0.45)
    ambient: float = 0.3
    frames: int = 24
    least_psnr: float = 42.0  # llvmpipe and SwiftShader agree to 49 dB or more; half the pixels gives under 40

    def flags(self) -> list[str]:
        return [
            f"--size={self.size[0]}x{self.size[1]}",
            f"--eye={listed(self.eye)}",
            f"--target={listed(self.target)}",
            f"--fov={self.fov:g}",
            f"--near={self.near:g}",
            f"--far={self.far:g}",
            "--cull=back",
            "--background=#000000",
            *self.shading_flags(),
        ]

    def shading_flags(self) -> list[str]:
        return [
            f"--light={listed(self.light)}",
            f"--ambient={self.ambient:g}",
            f"--filter={self.filter}",
            "--shading=gouraud",
            "--aa=off",
        ]

    def view(self, samples: int) -> View:
        return View(self.size, samples, self.eye, self.target, self.fov, self.near, self.far, self.light, self.ambient)

    def write(self, stem: Path) -> None:
        self._write_obj(stem)
        write_dump(stem.with_suffix(".peer"), self.view(samples=1), [self._draw(part) for part in self.parts])

    def _write_obj(self, stem: Path) -> None:
        with open(stem.with_suffix(".obj"), "w") as obj, open(stem.with_suffix(".mtl"), "w") as mtl:
            obj.write(f"mtllib {stem.name}.mtl\n")
            base = 1
            for number, part in enumerate(self.parts):
                red, green, blue, opacity = part.color
                mtl.write(f"newmtl m{number}\nKd {red:g} {green:g} {blue:g}\nd {opacity:g}\n")
                if part.texture is not None:
                    Image.fromarray(part.texture).save(f"{stem}-{number}.png")
                    mtl.write(f"map_Kd {stem.name}-{number}.png\n")
                obj.write(f"o part{number}\nusemtl m{number}\n")
                np.savetxt(obj, part.vertices[:, 0:3], "v %.7g %.7g %.7g")
                np.savetxt(obj, part.vertices[:, 3:6], "vn %.5f %.5f %.5f")
                np.savetxt(obj, part.vertices[:, 6:8], "vt %.6g %.6g")
                np.savetxt(obj, np.repeat(part.triangles + base, 3, axis=1), "f" + " %d/%d/%d" * 3)
                base += len(part.vertices)

    def _draw(self, part: Part) -> Draw:
        textures = []
        if part.texture is not None:  # OBJ's v = 0 is a picture's last row, and OpenGL's first
            textures.append(Texture(with_alpha(part.texture[::-1]), Format.RGBA8, Filter[self.filter.upper()]))
        shaders = program("gouraud", 300, "#define TEXTURED\n" if textures else "")
        return Draw(part.vertices, part.triangles, part.color, shaders, textures)


def listed(values: Vector) -> str:
    return ",".join(f"{v:g}" for v in values)


def smooth(positions: Array, triangles: Array, uv: Array | None = None) -> Mesh:
    corners = positions[triangles]
    normals = np.zeros_like(positions)
    faces = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    for corner in range(3):
        np.add.at(normals, triangles[:, corner], faces)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-20)
    return np.hstack([positions, normals, np.zeros((len(positions), 2)) if uv is None else uv]), triangles


def read_obj(path: Path) -> Mesh:
    rows = [line.split() for line in path.read_text().splitlines() if line[:2] in ("v ", "f ")]
    positions = np.array([row[1:4] for row in rows if row[0] == "v"], float)
    triangles = np.array([[int(c.split("/")[0]) - 1 for c in row[1:4]] for row in rows if row[0] == "f"])
    return smooth(positions, triangles)


def moved(mesh: Mesh, offset: Vector) -> Mesh:
    vertices = mesh[0].copy()
    vertices[:, :3] += offset
    return vertices, mesh[1]


def joined(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0] + [len(vertices) for vertices, _ in meshes])
    return np.vstack([m[0] for m in meshes]), np.vstack(
        [m[1] + start for m, start in zip(meshes, starts[:-1], strict=True)]
    )


def grid(point: Callable[[float, float], Vector], columns: int, rows: int, repeat: Repeat = (1, 1)) -> Mesh:
    """The surface point(u, v) over the unit square; it faces along du x dv."""
    uv = np.array([(i / columns, j / rows) for j in range(rows + 1) for i in range(columns + 1)])
    first = np.array([j * (columns + 1) + i for j in range(rows) for i in range(columns)])
    above = first + columns + 1
    triangles = np.stack([first, first + 1, above + 1, first, above + 1, above], axis=1).reshape(-1, 3)
    return smooth(np.array([point(u, v) for u, v in uv], float), triangles, uv * repeat)


def masonry(side: int, seed: int) -> Array:
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[0:side, 0:side] * 8 / side
    brick = np.floor(x / 2 + np.floor(y) % 2 / 2).astype(int) % 4
    mortar = (y % 1 < 0.1) | ((x / 2 + np.floor(y) % 2 / 2) % 1 < 0.05)
    shade = np.where(mortar, 0.45, rng.uniform(0.7, 1, (8, 4))[y.astype(int), brick]) * rng.uniform(0.92, 1, x.shape)
    return np.asarray(shade[..., None] * rng.uniform(140, 255, 3), np.uint8)


def tube(radius: float, height: float, columns: int, rows: int, repeat: Repeat, inward: bool = False) -> Mesh:
    way = 1 if inward else -1

    def point(u: float, v: float) -> Vector:
        return radius * math.cos(way * math.tau * u), height * v, radius * math.sin(way * math.tau * u)

    return grid(point, columns, rows, repeat)


def torus(columns: int, rows: int, repeat: Repeat = (4, 2)) -> Mesh:
    def point(u: float, v: float) -> Vector:
        ring = 1 + 0.4 * math.cos(math.tau * v)
        return ring * math.cos(math.tau * u), 0.4 * math.sin(math.tau * v), -ring * math.sin(math.tau * u)

    return grid(point, columns, rows, repeat)


def bunny() -> Scene:
    """One scanned model, 70 thousand triangles, Gouraud shaded."""
    return Scene([Part(*read_obj(BUNNY), (0.9, 0.8, 0.7, 1))], eye=(0, 0.5, 2.4))


def crowd() -> Scene:
    """1.1 million triangles of about a pixel each."""
    mesh = read_obj(BUNNY)
    spots = [(x * 2.2 - 3.3, 0, z * 2.2 - 3.3) for x in range(4) for z in range(4)]
    return Scene(
        [Part(*moved(mesh, spot), (0.5 + 0.03 * i, 0.8, 0.95 - 0.03 * i, 1)) for i, spot in enumerate(spots)],
        eye=(0, 4.5, 8),
        frames=8,
    )


def hall(seed: int = 1, pillars: int = 160, **options: Any) -> Scene:
    """A game interior: large textured triangles, near-plane clipping, overdraw in no helpful order."""
    rng = random.Random(seed)

    def slab(height: float, way: int) -> Mesh:
        return grid(lambda u, v: (80 * u - 40, height, way * (80 * v - 40)), 16, 16, (20, 20))

    meshes = [slab(0, -1), slab(8, 1), tube(38, 8, 48, 2, (48, 2), inward=True)]
    groups: list[list[Mesh]] = [[] for _ in range(5)]
    for _ in range(pillars):
        angle, distance = rng.uniform(0, math.tau), rng.uniform(7, 34)
        pillar = tube(rng.uniform(0.4, 1), 8, 12, 4, (2, 3))
        rng.choice(groups).append(moved(pillar, (distance * math.cos(angle), 0, distance * math.sin(angle))))
    meshes += [joined(group) for group in groups]
    parts = [Part(*mesh, texture=masonry(256, seed * 100 + i)) for i, mesh in enumerate(meshes)]
    return Scene(parts, eye=(0, 3, 4), target=(0, 2.7, 0), fov=70, ambient=0.5, **options)


def veils(layers: int = 6, frames: int = 12, **options: Any) -> Scene:
    """Fill rate: screen-filling, half-transparent textured layers, listed back to front."""

    def layer(height: float) -> Mesh:
        return grid(lambda u, v: (60 * u - 30, height, 30 - 60 * v), 2, 2, (10, 10))

    parts = [Part(*layer(0.3 * i), (1, 1, 1, 0.5 if i else 1), masonry(256, 50 + i)) for i in range(layers)]
    return Scene(parts, eye=(0, 7, 2), frames=frames, **options)


def retro() -> Scene:
    """The per-frame overhead: 576 point-sampled triangles at 320x200."""
    return Scene(
        [Part(*torus(24, 12), texture=masonry(64, 9))],
        eye=(0, 1.5, 2.2),
        size=(320, 200),
        filter="nearest",
        frames=1000,
        least_psnr=38,
    )


SCENES: dict[str, Callable[[], Scene]] = {scene.__name__: scene for scene in (bunny, crowd, hall, veils, retro)}
