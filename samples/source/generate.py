"""Writes the sample model: a rastrum that rests on an inkwell, part of the way through ruling a stave.

Run it as `python3 samples/source/generate.py`. Lengths are in centimetres. On the sheet, x runs along the staves and
z down the page, from its top left corner.
"""

import math
import random
from pathlib import Path

from canvas import Canvas
from geometry import Point, Surface, bead, lathe, obj_lines, placed, ring, spline, steps

SHEET_WIDTH, SHEET_HEIGHT = 16.0, 15.0
ROLL = 4.6  # how much of the page's top is rolled up
GAP = 0.52  # between the lines of a stave, and so between the nibs
WRITTEN_STAVE, RULED_STAVE = 7.2, 11.6  # where their middle lines are
NIB_TIPS: Point = (5.2, 0.0, RULED_STAVE)
INKWELL: Point = (13.2, 0.0, RULED_STAVE)
PEN_PITCH = 19.0
YAW = 72.0  # shows the flat of the nibs to a three-quarter view
INK = 0.1

MATERIALS = {
    "paper": "Kd 1 0.96 0.86\nKs 0 0 0\nmap_Kd paper.png",
    "wood": "Kd 0.66 0.27 0.13\nKs 0.7 0.62 0.55\nNs 70\nmap_Kd wood.png",
    "brass": "Kd 0.84 0.6 0.2\nKs 1 0.9 0.62\nNs 28",
    "ink": "Kd 0.05 0.05 0.08\nKs 0.8 0.8 0.8\nNs 90",
    "glaze": "Kd 0.08 0.27 0.5\nKs 0.9 0.9 0.9\nNs 80",
}

# (x, height above the middle line, half width), in gaps
TREBLE_CLEF = [
    (-0.15, -1.5, 0.04), (-0.42, -1.0, 0.09), (0.1, -0.3, 0.2), (0.85, -0.6, 0.17), (0.95, -1.5, 0.08),
    (0.1, -2.0, 0.05), (-0.85, -1.55, 0.08), (-1.05, -0.55, 0.16), (-0.4, 0.5, 0.22), (0.4, 1.45, 0.16),
    (0.62, 2.5, 0.08), (0.3, 3.25, 0.13), (-0.15, 2.6, 0.09), (-0.18, 1.4, 0.06), (0.15, -0.9, 0.06),
    (0.42, -2.7, 0.06), (0.05, -3.35, 0.06), (-0.5, -3.15, 0.12), (-0.45, -2.85, 0.27),
]  # fmt: skip
# Beamed groups of notes, in steps above the middle line
MELODY = [(-4, -2, 0, 1), (0, -1, -2, -3), (-2, -5)]


def nib(offset: float) -> list[Surface]:
    """A ridged blade that bends down to its point at x = 0, inked at the end."""
    # (x, half width, half thickness)
    outline = [(0, 0.012, 0.012), (0.45, 0.07, 0.05), (1.0, 0.17, 0.1), (1.4, 0.215, 0.125), (2.3, 0.15, 0.09)]
    rows = []
    for x, half_width, half_thickness in spline(outline, 3):
        lift = 0.3 * (1 - (1 - x / 2.3) ** 2)
        gather = 1 - 0.14 * (x / 2.3) ** 2
        rows.append([(x, y + lift, z + offset * gather) for _, y, z in ring(x, half_thickness, half_width, 4)])
    return [Surface("ink", rows[:4]), Surface("brass", rows[3:])]


def pen() -> list[Surface]:
    """Along x, from the points of the nibs."""
    # (x, half height, half width, squareness): a flat clamp that narrows to a round neck
    clamp = [(2.15, 0, 0, 6), (2.15, 0.13, 1.1, 6), (2.21, 0.19, 1.17, 6), (2.6, 0.19, 1.17, 6), (2.66, 0.13, 1.1, 6)]
    neck = [
        (2.67, 0.12, 1.06, 5),
        (3.0, 0.13, 0.85, 4),
        (3.35, 0.16, 0.42, 2.6),
        (3.8, 0.2, 0.22, 2),
        (4.1, 0.22, 0.22, 2),
    ]
    head = Surface(
        "brass", [ring(x, height, width, 32, square) for x, height, width, square in clamp + spline(neck, 3)]
    )
    dome = [(0.09 * math.sin(angle), 0.11 * math.cos(angle)) for angle in steps(0, math.pi / 2, 3)]
    rivets = [lathe("brass", dome, 12).mapped(placed((2.41, 0.18, 0.44 * i), pitch=90)) for i in range(-2, 3)]
    ferrule = [(4.0, 0.2), *bead(4.12, 0.27, 0.1), (4.26, 0.3), (5.0, 0.41), *bead(5.1, 0.42, 0.08), (5.18, 0.3)]
    grip = [(5.15, 0.4), (5.6, 0.5), (6.1, 0.43), (6.6, 0.36), (7.0, 0.43)]
    belly = [(7.5, 0.43), (8.2, 0.6), (9.2, 0.66), (10.6, 0.53), (12.0, 0.33), (12.9, 0.24)]
    handle = [*spline(grip, 3), *bead(7.13, 0.44, 0.1), *bead(7.37, 0.44, 0.1), *spline(belly, 4)]
    ball = [(13.42 - 0.3 * math.cos(angle), 0.3 * math.sin(angle)) for angle in steps(0.55, math.pi, 8)]
    finial = [(12.86, 0.2), *bead(12.96, 0.24, 0.08), (13.08, 0.16), *ball]
    turned = [lathe("brass", ferrule, 24), lathe("wood", handle, 24, textured=True), lathe("brass", finial, 24)]
    nibs = [part for line in range(-2, 3) for part in nib(line * GAP)]
    return nibs + [part.mapped(placed((0, 0.3, 0))) for part in [head, *rivets, *turned]]


def inkwell() -> list[Surface]:
    """Along x, from its foot."""
    belly = [(0.2, 1.4), (0.55, 1.75), (1.0, 1.82), (1.45, 1.5), (1.72, 0.95), (1.95, 0.72)]
    body = [(0, 0), (0, 1.48), (0.14, 1.48), *spline(belly, 3)]
    collar = [(1.84, 0.7), *bead(1.93, 0.8, 0.08), (2.03, 0.76), *bead(2.2, 0.78, 0.08), (2.28, 0.6), (2.05, 0.58)]
    return [lathe("glaze", body, 40), lathe("brass", collar, 28), lathe("ink", [(2.1, 0.6), (2.1, 0)], 28)]


def sheet() -> Surface:
    def point(x: float, z: float) -> Point:
        corner = max(0, (z - x - 10.2) / 4.8)  # the near corner lifts
        y, rolled = 1.3 * corner**2.5, max(0, ROLL + 0.08 * (x - SHEET_WIDTH) + 0.6 - z)
        z += rolled
        for length in steps(0, rolled, 64)[1:]:  # a spiral: the bend tightens towards the edge
            angle = 0.42 * length + 0.115 * length**2
            y, z = y + math.sin(angle) * rolled / 64, z - math.cos(angle) * rolled / 64
        return x, y, z

    rows = [[point(x, z) for x in steps(0, SHEET_WIDTH, 20)] for z in steps(SHEET_HEIGHT, 0, 56)]
    return Surface("paper", rows, closed=False, textured=True)


def write_music(page: Canvas) -> None:
    def draw(path: list[tuple[float, ...]]) -> None:
        page.stroke([(1 + x * GAP, WRITTEN_STAVE - up * GAP, half * GAP) for x, up, half in path], INK)

    draw(spline([(x + 1.9, up, half) for x, up, half in TREBLE_CLEF], 8))
    x = 5.2
    for group in MELODY:
        slope = (group[-1] - group[0]) / 4 / (len(group) - 1)
        beam = max(step / 2 + 2.7 - slope * i for i, step in enumerate(group))
        draw([(x + 0.6, beam, 0.17), (x + 0.48 + 2.1 * (len(group) - 1), beam + slope * (len(group) - 1), 0.17)])
        for i, step in enumerate(group):
            draw([(x - 0.2, step / 2 - 0.1, 0.38), (x + 0.2, step / 2 + 0.1, 0.38)])
            draw([(x + 0.54, step / 2 + 0.15, 0.055), (x + 0.54, beam + slope * i, 0.055)])
            x += 2.1
        x += 0.3


def shadows(casters: list[Surface]) -> Canvas:
    """The shade that a broad lamp overhead leaves on the flat part of the sheet."""
    shade, lamps = Canvas(int(SHEET_WIDTH * 12), int(SHEET_HEIGHT * 12), 12), 48
    quads = [quad for surface in casters for quad in surface.quads()]
    for lamp in range(lamps):
        angle, spread = lamp * math.pi * (3 - math.sqrt(5)), 0.42 * math.sqrt((lamp + 0.5) / lamps)
        dx, dz = spread * math.cos(angle), 0.22 + spread * math.sin(angle)
        shade.darken(([(x + dx * y, z + dz * y) for x, y, z in quad] for quad in quads), 0.55 / lamps)
    shade.blur()
    return shade


def paper(casters: list[Surface]) -> Canvas:
    page = Canvas(int(SHEET_WIDTH * 48), int(SHEET_HEIGHT * 48), 48)
    for middle, end in [(WRITTEN_STAVE, SHEET_WIDTH - 1), (RULED_STAVE, NIB_TIPS[0])]:
        for line in range(-2, 3):
            page.stroke([(1, middle + line * GAP, 0.034), (end, middle + line * GAP, 0.028)], 2 * INK)
    write_music(page)
    page.shade(shadows(casters).sample)
    return page


def wood() -> Canvas:
    """Grain that runs down the picture, which repeats across."""
    rng = random.Random(5)
    waves = [(count, rng.uniform(0, math.tau), rng.uniform(3, 9)) for count in (3, 5, 8, 13, 19, 27)]

    def grain(u: float, v: float) -> float:
        ripples = (
            math.sin(math.tau * count * u + phase + 1.6 * math.sin(bend * v + phase)) for count, phase, bend in waves
        )
        return 0.72 + 0.045 * sum(ripples)

    picture = Canvas(128, 128, 128)
    picture.shade(grain)
    return picture


def main() -> None:
    objects = {
        "rastrum": [part.mapped(placed(NIB_TIPS, pitch=PEN_PITCH)) for part in pen()],
        "inkwell": [part.mapped(placed(INKWELL, pitch=90)) for part in inkwell()],
    }
    folder = Path(__file__).resolve().parent.parent
    (folder / "paper.png").write_bytes(paper(objects["rastrum"] + objects["inkwell"]).png())
    (folder / "wood.png").write_bytes(wood().png())
    (folder / "rastrum.mtl").write_text("\n".join(f"newmtl {name}\n{body}\n" for name, body in MATERIALS.items()))

    objects["sheet"] = [sheet()]
    centre, turn = placed((-SHEET_WIDTH / 2, 0, -(SHEET_HEIGHT + ROLL) / 2)), placed((0, 0, 0), yaw=YAW)
    objects = {name: [part.mapped(centre).mapped(turn) for part in parts] for name, parts in objects.items()}
    lines = ["# Written by source/generate.py", "mtllib rastrum.mtl", *obj_lines(objects)]
    (folder / "rastrum.obj").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
