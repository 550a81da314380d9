"""A grey picture to paint on, and its PNG."""

import math
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from geometry import Pair


class Canvas:
    """Grey levels from 0 to 1, white at first. Shapes are given in units of `scale` pixels."""

    def __init__(self, width: int, height: int, scale: float) -> None:
        self.width, self.height, self.scale = width, height, scale
        self.rows = [[1.0] * width for _ in range(height)]

    def shade(self, level: Callable[[float, float], float]) -> None:
        """Multiplies each pixel by `level` at its centre."""
        for y, row in enumerate(self.rows):
            for x in range(self.width):
                row[x] *= level((x + 0.5) / self.scale, (y + 0.5) / self.scale)

    def sample(self, x: float, y: float) -> float:
        """The level at a point, filtered bilinearly."""
        column, across = divmod(min(max(x * self.scale - 0.5, 0), self.width - 1.001), 1)
        row, down = divmod(min(max(y * self.scale - 0.5, 0), self.height - 1.001), 1)
        upper, lower = (
            line[int(column)] * (1 - across) + line[int(column) + 1] * across
            for line in self.rows[int(row) : int(row) + 2]
        )
        return upper * (1 - down) + lower * down

    def stroke(self, path: Sequence[Sequence[float]], level: float) -> None:
        """Draws a smooth-edged line through points of (x, y, half width)."""
        for start, end in pairwise([value * self.scale for value in point] for point in path):
            (x0, y0, r0), (x1, y1, r1) = start, end
            dx, dy, reach = x1 - x0, y1 - y0, max(r0, r1) + 1
            for y in _centres(min(y0, y1) - reach, max(y0, y1) + reach, self.height):
                for x in _centres(min(x0, x1) - reach, max(x0, x1) + reach, self.width):
                    px, py = x + 0.5 - x0, y + 0.5 - y0
                    along = min(max((px * dx + py * dy) / (dx * dx + dy * dy), 0), 1)
                    inside = r0 + (r1 - r0) * along - math.hypot(px - dx * along, py - dy * along)
                    cover = min(max(inside + 0.5, 0), 1)
                    self.rows[y][x] = min(self.rows[y][x], 1 + (level - 1) * cover)

    def darken(self, polygons: Iterable[Sequence[Pair]], amount: float) -> None:
        """Takes `amount` from each pixel that any of the convex `polygons` covers."""
        for x, y in {pixel for polygon in polygons for pixel in self._covered(polygon)}:
            self.rows[y][x] -= amount

    def blur(self) -> None:
        """Applies a 3x3 binomial filter."""
        for _ in range(2):
            padded = [[row[0], *row, row[-1]] for row in self.rows]
            blurred = [[(row[x - 1] + 2 * row[x] + row[x + 1]) / 4 for x in range(1, len(row) - 1)] for row in padded]
            self.rows = [list(column) for column in zip(*blurred, strict=True)]

    def png(self) -> bytes:
        def chunk(kind: bytes, body: bytes) -> bytes:
            return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

        levels = [[0] * self.width] + [[round(255 * level) for level in row] for row in self.rows]
        # PNG's filter 2 stores each row as its difference from the one above.
        filtered = b"".join(
            bytes([2, *((now - before) % 256 for before, now in zip(above, row, strict=True))])
            for above, row in pairwise(levels)
        )
        header = struct.pack(">2I5B", self.width, self.height, 8, 0, 0, 0, 0)
        chunks = chunk(b"IHDR", header), chunk(b"IDAT", zlib.compress(filtered, 9)), chunk(b"IEND", b"")
        return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)

    def _covered(self, polygon: Sequence[Pair]) -> Iterator[tuple[int, int]]:
        corners = [(x * self.scale, y * self.scale) for x, y in polygon]
        heights = [y for _, y in corners]
        for y in _centres(min(heights), max(heights), self.height):
            crossings = [
                x0 + (x1 - x0) * (y + 0.5 - y0) / (y1 - y0)
                for (x0, y0), (x1, y1) in pairwise([*corners, corners[0]])
                if (y0 <= y + 0.5) != (y1 <= y + 0.5)
            ]
            if crossings:
                yield from ((x, y) for x in _centres(min(crossings), max(crossings), self.width))


def _centres(low: float, high: float, count: int) -> range:
    """Those of `count` pixels whose centres lie from `low` up to `high`."""
    return range(max(math.ceil(low - 0.5), 0), min(math.ceil(high - 0.5), count))
