"""Scenes whose pictures can be worked out by hand."""

from pathlib import Path

import numpy as np

import rastrum

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "samples" / "rastrum.obj"

# A square of side 2 about the origin, which faces +z.
SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], float)
FACES = np.array([[0, 1, 2], [0, 2, 3]])
TRIANGLE_OBJ = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"

# At 64x64 it sees the square from pixel 16 to pixel 48, at a depth of 2.
AHEAD = rastrum.Camera((0, 0, 2), (0, 0, 0), fov=90)


def square(color="white", **options):
    return rastrum.Mesh(SQUARE, FACES, material=rastrum.Material(color, unlit=True, **options))


def shot(source, **options):
    return rastrum.render(source, **({"camera": AHEAD, "size": 64} | options))


def assert_same(a, b):
    for name in ("color", "depth", "normals", "ids"):
        np.testing.assert_array_equal(getattr(a, name), getattr(b, name), name)
