"""Surfaces made of rings of points, and the OBJ text for them. Y is up."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

Pair = tuple[float, float]
Point = tuple[float, float, float]


@dataclass(frozen=True)
class Surface:
    """Quads between rows of points. It faces along (next in the row) x (next row)."""

    material: str
    rows: list[list[Point]]
    closed: bool = True
    """Whether each row is a ring."""
    textured: bool = False
    """Whether one copy of the texture covers it: u along the rows and v across them."""

    def mapped(self, move: Callable[[Point], Point]) -> "Surface":
        return replace(self, rows=[[move(point) for point in row] for row in self.rows])

    def cells(self) -> Iterator[list[tuple[int, int]]]:
        """The row and column of each quad's corners. A ring's last column is one past its end."""
        for row in range(len(self.rows) - 1):
            for column in range(len(self.rows[0]) - (not self.closed)):
                yield [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)]

    def quads(self) -> Iterator[list[Point]]:
        for cell in self.cells():
            yield [self.rows[row][column % len(self.rows[0])] for row, column in cell]


def steps(start: float, end: float, count: int) -> list[float]:
    """`count` equal steps, both ends included."""
    return [start + (end - start) * i / count for i in range(count + 1)]


def spline(knots: Sequence[Sequence[float]], count: int) -> list[tuple[float, ...]]:
    """A Catmull-Rom curve through `knots`, in `count` steps from each to the next."""

    def between(t: float, a: float, b: float, c: float, d: float) -> float:
        return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))

    padded = [knots[0], *knots, knots[-1]]
    return [
        tuple(between(step / count, *axis) for axis in zip(*padded[i : i + 4], strict=True))
        for i in range(len(knots) - 1)
        for step in range(count)
    ] + [tuple(knots[-1])]


def bead(x: float, radius: float, size: float) -> list[Pair]:
    """A half-round moulding for a lathe's profile."""
    return [(x - size * math.cos(angle), radius + size * math.sin(angle)) for angle in steps(0, math.pi, 5)]


def ring(x: float, half_height: float, half_width: float, sides: int, squareness: float = 2) -> list[Point]:
    """A superellipse around the x axis: an ellipse at a squareness of 2, and ever more a rectangle above."""

    def bulge(value: float) -> float:
        return math.copysign(math.pow(abs(value), 2 / squareness), value)

    angles = steps(0, math.tau, sides)[:-1]
    return [(x, half_height * bulge(math.cos(angle)), half_width * bulge(math.sin(angle))) for angle in angles]


def lathe(material: str, profile: Sequence[Sequence[float]], sides: int, textured: bool = False) -> Surface:
    """Turns a profile of (x, radius) about the x axis."""
    return Surface(material, [ring(x, radius, radius, sides) for x, radius in profile], textured=textured)


def placed(origin: Point, pitch: float = 0, yaw: float = 0) -> Callable[[Point], Point]:
    """Raises the x axis by `pitch` degrees, turns by `yaw` about the vertical, then moves to `origin`."""

    def turned(a: float, b: float, degrees: float) -> Pair:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        return a * cos - b * sin, a * sin + b * cos

    def move(point: Point) -> Point:
        x, y = turned(point[0], point[1], pitch)
        z, x = turned(point[2], x, yaw)
        return origin[0] + x, origin[1] + y, origin[2] + z

    return move


def obj_lines(objects: dict[str, list[Surface]]) -> Iterator[str]:
    """Positions and texture coordinates, each written once. Normals are left to the renderer."""
    numbers: dict[str, dict[str, int]] = {"v": {}, "vt": {}}
    lines: list[str] = []

    def number(keyword: str, values: Sequence[float]) -> int:
        text, known = " ".join(f"{round(value, 3) + 0.0:g}" for value in values), numbers[keyword]
        if text not in known:
            known[text] = len(known) + 1
            lines.append(f"{keyword} {text}")
        return known[text]

    def face(surface: Surface, cell: list[tuple[int, int]]) -> str:
        width = len(surface.rows[0])
        corners: dict[int, str] = {}  # by position, so that a quad at a pole becomes a triangle
        for row, column in cell:
            position = number("v", surface.rows[row][column % width])
            uv = column / (width - (not surface.closed)), row / (len(surface.rows) - 1)
            corners[position] = f"{position}/{number('vt', uv)}" if surface.textured else str(position)
        return "f " + " ".join(corners.values())

    for name, surfaces in objects.items():
        yield f"o {name}"
        for surface in surfaces:
            faces = [face(surface, cell) for cell in surface.cells()]
            yield from [*lines, f"usemtl {surface.material}", *faces]
            lines.clear()
