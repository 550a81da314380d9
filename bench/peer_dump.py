"""The file that peer.c plays: a camera, GLSL programs, vertices, and draws with their textures."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

SHADERS = Path(__file__).parent / "shaders"

Array = NDArray[Any]
Vector = tuple[float, float, float]


class Format(IntEnum):
    """A texture's format, as peer.c numbers them. Each has four bytes a texel."""

    RGBA8 = 0
    SRGB8_ALPHA8 = 1
    RGB9_E5 = 2


class Filter(IntEnum):
    """A texture's filter, as peer.c numbers them."""

    NEAREST = 0
    BILINEAR = 1
    TRILINEAR = 2
    BILINEAR_WITHOUT_MIPMAPS = 3


@dataclass
class Texture:
    texels: Array  # rows from v = 0
    format: Format
    filter: Filter


@dataclass
class Draw:
    vertices: Array  # a row is position, normal, texture coordinate and perhaps tangent
    triangles: Array
    color: tuple[float, float, float, float]
    program: tuple[str, str]
    textures: list[Texture]  # for each texture unit


@dataclass
class View:
    size: tuple[int, int]
    samples: int
    eye: Vector
    target: Vector
    fov: float
    near: float
    far: float
    light: Vector
    ambient: float


def program(name: str, version: int, preamble: str) -> tuple[str, str]:
    """The vertex and the fragment shader in a file of shaders/, which tells them apart by VERTEX."""
    source = preamble + (SHADERS / f"{name}.glsl").read_text()
    return f"#version {version} es\n#define VERTEX\n{source}", f"#version {version} es\n{source}"


def with_alpha(picture: Array) -> Array:
    return np.dstack([picture, np.full(picture.shape[:2], 255, np.uint8)])


def write_dump(path: Path, view: View, draws: Sequence[Draw]) -> None:
    vertices = np.vstack([draw.vertices for draw in draws]).astype("<f4")
    programs = list(dict.fromkeys(draw.program for draw in draws))
    with open(path, "wb") as out:
        out.write(struct.pack("<7I", *view.size, view.samples, len(programs), len(draws), *vertices.shape))
        out.write(struct.pack("<9f", *view.eye, *view.target, view.fov, view.near, view.far))
        out.write(struct.pack("<4f", *view.light, view.ambient))
        for shaders in programs:
            for source in shaders:
                out.write(struct.pack("<I", len(source.encode())) + source.encode())
        out.write(vertices.tobytes())

        base = 0
        for draw in draws:
            out.write(struct.pack("<3I", draw.triangles.size, programs.index(draw.program), len(draw.textures)))
            out.write(struct.pack("<4f", *draw.color))
            out.write((draw.triangles + base).astype("<u4").tobytes())
            for texture in draw.textures:
                height, width = texture.texels.shape[:2]
                out.write(struct.pack("<4I", width, height, texture.format, texture.filter))
                out.write(texture.texels.tobytes())
            base += len(draw.vertices)
