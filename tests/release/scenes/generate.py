"""Writes the glTF scenes that the golden images and the written files are made from, beside this script.

The scenes share one buffer, `shapes.bin`, and five 16x16 textures.
"""

import json
import math
import re
import struct
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
TEXTURE_SIDE = 16
FLOAT, UNSIGNED_SHORT = 5126, 5123
ACCESSOR_TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}

Json = dict[str, Any]
Vector = Sequence[float]
Surface = Callable[[float, float], tuple[Vector, Vector]]  # (u, v) to a position and its normal

buffer = bytearray()


class Accessor:
    """Rows of numbers, appended to the shared buffer."""

    def __init__(self, rows: Sequence[Vector], component: int = FLOAT) -> None:
        rows = [[round(value, 4) for value in row] for row in rows]
        data = b"".join(struct.pack("<f" if component == FLOAT else "<H", value) for row in rows for value in row)
        self.view = {"buffer": 0, "byteOffset": len(buffer), "byteLength": len(data)}
        self.fields = {
            "componentType": component,
            "count": len(rows),
            "type": ACCESSOR_TYPES[len(rows[0])],
            "min": [min(column) for column in zip(*rows, strict=True)],
            "max": [max(column) for column in zip(*rows, strict=True)],
        }
        buffer.extend(data + bytes(-len(data) % 4))


def grid(columns: int, rows: int) -> list[tuple[float, float]]:
    return [(column / columns, row / rows) for row in range(rows + 1) for column in range(columns + 1)]


def tessellate(surfaces: Sequence[Surface], columns: int, rows: int) -> Json:
    """A primitive with a grid of quads on each surface."""
    uvs = grid(columns, rows)
    points = [surface(u, v) for surface in surfaces for u, v in uvs]
    indices = []
    for base in range(0, len(points), len(uvs)):
        for row in range(rows):
            for column in range(columns):
                top = base + row * (columns + 1) + column
                bottom = top + columns + 1
                indices += [top, bottom, bottom + 1, top, bottom + 1, top + 1]
    attributes = {
        "POSITION": Accessor([position for position, _ in points]),
        "NORMAL": Accessor([normal for _, normal in points]),
        "TEXCOORD_0": Accessor(uvs * len(surfaces)),
    }
    return {"attributes": attributes, "indices": Accessor([[index] for index in indices], UNSIGNED_SHORT)}


def sphere(u: float, v: float) -> tuple[Vector, Vector]:
    radius = math.sin(math.pi * v)
    point = [radius * math.sin(math.tau * u), math.cos(math.pi * v), radius * math.cos(math.tau * u)]
    return point, point


def tube(u: float, v: float) -> tuple[Vector, Vector]:
    normal = [math.sin(math.tau * u), 0, math.cos(math.tau * u)]
    return [0.4 * normal[0], 3 * (1 - v), 0.4 * normal[2]], normal


def square(right: Vector, up: Vector, offset: float) -> Surface:
    """A square two units wide, `offset` along its normal from the origin."""
    normal = [right[(i + 1) % 3] * up[(i + 2) % 3] - right[(i + 2) % 3] * up[(i + 1) % 3] for i in range(3)]
    return lambda u, v: ([(2 * u - 1) * right[i] + (1 - 2 * v) * up[i] + offset * normal[i] for i in range(3)], normal)


def write_texture(name: str, texel: Callable[[int, int], Sequence[int]]) -> None:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    side = range(TEXTURE_SIDE)
    rows = b"".join(b"\0" + b"".join(bytes(texel(x, y)) for x in side) for y in side)
    header = struct.pack(">2I5B", TEXTURE_SIDE, TEXTURE_SIDE, 8, 6, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    (HERE / name).write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


def is_odd_cell(x: int, y: int) -> bool:
    return (x // 4 + y // 4) % 2 == 1


TEXTURES: dict[str, Callable[[int, int], Sequence[int]]] = {
    "checks.png": lambda x, y: [230, 120 + 8 * y, 40, 255] if is_odd_cell(x, y) else [40 + 10 * x, 110, 220, 255],
    "holes.png": lambda x, y: [90, 220, 110, 0 if 2 <= x % 8 < 6 and 2 <= y % 8 < 6 else 255],
    "bumps.png": lambda x, y: [68 + 40 * (x % 4), 188 - 40 * (y % 4), 230, 255],
    # Occlusion, roughness and metalness, in red, green and blue.
    "surface.png": lambda x, y: [255 - 12 * y, 50 + 12 * x, 255 if is_odd_cell(x, y) else 0, 255],
    "glow.png": lambda x, y: [255, 255, 255, 255] if y == 7 else [0, 0, 0, 255],
}


def texture(name: str, **fields: Any) -> Json:
    return {"index": name, **fields}


def material(color: Vector, metallic: float = 0, roughness: float = 0.6, maps: Json | None = None) -> Json:
    factors = {"baseColorFactor": color, "metallicFactor": metallic, "roughnessFactor": roughness}
    return {"pbrMetallicRoughness": factors | (maps or {})}


def checked() -> Json:
    return material([1, 1, 1, 1], maps={"baseColorTexture": texture("checks.png")})


def rotation(axis: Vector, degrees: float) -> Vector:
    half = math.radians(degrees) / 2
    return [round(math.sin(half) * value, 7) for value in axis] + [round(math.cos(half), 7)]


class Scene:
    """A glTF document that is built a node at a time."""

    def __init__(self) -> None:
        self.document: Json = {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": []}]}
        self.lights: list[Json] = []

    def append(self, kind: str, item: Json) -> int:
        items = self.document.setdefault(kind, [])
        if kind == "nodes" or item not in items:
            items.append(item)
            return len(items) - 1
        return int(items.index(item))

    def resolve(self, value: Any) -> Any:
        """`value` with each accessor and texture name replaced by its index in the document."""
        if isinstance(value, Accessor):
            return self.append("accessors", {"bufferView": self.append("bufferViews", value.view), **value.fields})
        if isinstance(value, dict):
            return {key: self.resolve(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.resolve(item) for item in value]
        if isinstance(value, str) and value in TEXTURES:
            return self.append("textures", {"source": self.append("images", {"uri": value})})
        return value

    def node(self, name: str, parent: int | None = None, **fields: Any) -> int:
        index = self.append("nodes", {"name": name, **fields})
        if parent is None:
            self.document["scenes"][0]["nodes"].append(index)
        else:
            self.document["nodes"][parent].setdefault("children", []).append(index)
        return index

    def mesh(self, name: str, primitive: Json, surface: Json, **fields: Any) -> int:
        primitive = self.resolve(primitive) | {"material": self.append("materials", self.resolve(surface))}
        return self.node(name, mesh=self.append("meshes", {"primitives": [primitive]}), **fields)

    def light(self, light: Json, **fields: Any) -> None:
        self.node(light["type"], extensions={"KHR_lights_punctual": {"light": len(self.lights)}}, **fields)
        self.lights.append(light)

    def camera(self, position: Vector, pitch: float) -> None:
        camera = self.append("cameras", {"type": "perspective", "perspective": {"yfov": 0.7, "znear": 0.1}})
        self.node("eye", camera=camera, translation=position, rotation=rotation([1, 0, 0], pitch))

    def animate(self, node: int, path: str, keys: Sequence[Vector]) -> None:
        """Adds a channel whose keys are a second apart."""
        animation = self.document.setdefault("animations", [{"channels": [], "samplers": []}])[0]
        animation["channels"].append({"sampler": len(animation["samplers"]), "target": {"node": node, "path": path}})
        times = Accessor([[second] for second in range(len(keys))])
        animation["samplers"].append(self.resolve({"input": times, "output": Accessor(keys)}))

    def write(self, name: str) -> None:
        if self.lights:
            self.document["extensions"] = {"KHR_lights_punctual": {"lights": self.lights}}
        self.document["buffers"] = [{"uri": "shapes.bin", "byteLength": len(buffer)}]
        text = json.dumps(self.document)
        if used := sorted(set(re.findall(r"KHR_\w+", text))):
            self.document["extensionsUsed"] = used
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in self.document.items()]
        (HERE / f"{name}.gltf").write_text("{\n" + ",\n".join(lines) + "\n}\n")


SIDES = [([1, 0, 0], [0, 1, 0]), ([0, 0, -1], [0, 1, 0]), ([-1, 0, 0], [0, 1, 0]), ([0, 0, 1], [0, 1, 0])]
ENDS = [([1, 0, 0], [0, 0, -1]), ([1, 0, 0], [0, 0, 1])]
BALL = tessellate([sphere], 16, 10)
CUBE = tessellate([square(right, up, 1) for right, up in SIDES + ENDS], 1, 1)
FLOOR = tessellate([square(*ENDS[0], 0)], 1, 1)
PANE = tessellate([square(*SIDES[0], 0)], 1, 1)

DIRECTIONAL = {"type": "directional", "color": [1, 0.95, 0.8], "intensity": 2}
POINT = {"type": "point", "color": [0.6, 0.7, 1], "intensity": 25, "range": 12}
SPOT = {"type": "spot", "intensity": 90, "spot": {"innerConeAngle": 0.35, "outerConeAngle": 0.55}}


def metals() -> Scene:
    """Dielectric and metal balls, from smooth to rough."""
    scene = Scene()
    for metallic in (0, 1):
        for column, roughness in enumerate((0.1, 0.4, 0.9)):
            surface = material([0.9, 0.55, 0.2, 1], metallic, roughness)
            scene.mesh("ball", BALL, surface, translation=[2.25 * column, 2.25 * metallic, 0])
    return scene


def maps() -> Scene:
    """A material with all five maps, and a texture transform."""
    transform = {"KHR_texture_transform": {"scale": [2, 1], "offset": [0.1, 0], "rotation": 0.2}}
    textures = {
        "baseColorTexture": texture("checks.png", extensions=transform),
        "metallicRoughnessTexture": texture("surface.png"),
    }
    surface = material([1, 1, 1, 1], 1, 1, textures) | {
        "normalTexture": texture("bumps.png"),
        "occlusionTexture": texture("surface.png"),
        "emissiveTexture": texture("glow.png"),
        "emissiveFactor": [0.2, 1, 0.3],
    }
    scene = Scene()
    scene.mesh("ball", BALL, surface, translation=[-1.25, 0, 0.5])
    scene.mesh("cube", CUBE, surface, translation=[1, 0, 0], scale=[0.8] * 3)
    return scene


def layers() -> Scene:
    """A ball for each extension of a material, before a chequered wall and under a light."""
    glass = {"transmission": {"transmissionFactor": 1}}
    volume = {"thicknessFactor": 1.5, "attenuationDistance": 2, "attenuationColor": [0.4, 0.9, 0.6]}
    balls: list[tuple[Json, Json]] = [
        (material([0.7, 0.05, 0.05, 1], 0, 0.6), {"clearcoat": {"clearcoatFactor": 1}}),
        (material([0, 0, 0.1, 1], 0, 1), {"sheen": {"sheenColorFactor": [0.3, 0.5, 1], "sheenRoughnessFactor": 0.5}}),
        (material([0.4, 0.4, 0.4, 1], 1, 0.2), {"iridescence": {"iridescenceFactor": 1}}),
        (material([0.9, 0.9, 0.9, 1], 1, 0.2), {"anisotropy": {"anisotropyStrength": 0.8}}),
        (material([1, 1, 1, 1], 0, 0), glass | {"volume": volume, "dispersion": {"dispersion": 2}}),
        (material([1, 1, 1, 1], 0, 0.4), glass),
    ]
    scene = Scene()
    scene.mesh("wall", PANE, checked(), translation=[2.25, 0, -1.5], scale=[3.5, 1.2, 1])
    for index, (surface, extensions) in enumerate(balls):
        surface["extensions"] = {f"KHR_materials_{name}": factors for name, factors in extensions.items()}
        scene.mesh("ball", BALL, surface, translation=[2.25 * (index % 3), 2.25 * (1 - index // 3), 0])
    scene.light(DIRECTIONAL, rotation=rotation([-0.6, -0.8, 0], 40))
    return scene


def lit(*lights: Json) -> Scene:
    """A ball and a cube that cast shadows on a floor."""
    scene = Scene()
    scene.mesh("floor", FLOOR, material([0.7, 0.7, 0.7, 1]), scale=[4] * 3)
    scene.mesh("ball", BALL, material([0.8, 0.15, 0.1, 1], roughness=0.3), translation=[-1.2, 1, 0], scale=[0.8] * 3)
    turn = rotation([0, 1, 0], 30)
    scene.mesh("cube", CUBE, checked(), translation=[1.2, 0.6, 0], rotation=turn, scale=[0.6] * 3)
    scene.camera([0, 3.5, 6], -28)
    for light in lights:
        if light is DIRECTIONAL:
            scene.light(light, rotation=rotation([-0.6, -0.8, 0], 70))
        elif light is POINT:
            scene.light(light, translation=[0, 2, 1.5])
        else:
            scene.light(light, translation=[0.5, 6, -1], rotation=rotation([1, 0, 0], -100))
    return scene


def alpha() -> Scene:
    """A cut-out and two blended surfaces before an opaque cube."""
    cut_out = material([1, 1, 1, 1], maps={"baseColorTexture": texture("holes.png")}) | {"alphaMode": "MASK"}
    scene = Scene()
    scene.mesh("cube", CUBE, checked(), translation=[0, 0, -1.5])
    scene.mesh("cut-out", PANE, cut_out | {"doubleSided": True}, translation=[-0.8, 0, 0])
    scene.mesh("ball", BALL, material([1, 0.2, 0.2, 0.5]) | {"alphaMode": "BLEND"}, translation=[1.2, 0, 0])
    scene.mesh("pane", PANE, material([0.3, 0.5, 1, 0.4]) | {"alphaMode": "BLEND"}, translation=[0.8, -0.3, 1.2])
    return scene


def skin() -> Scene:
    """A tube with vertex colours that bends at a joint and swells by a morph target."""
    uvs = grid(8, 6)
    primitive = tessellate([tube], 8, 6)
    primitive["attributes"] |= {
        "COLOR_0": Accessor([[v, 0.5, 1 - v] for _, v in uvs]),
        "JOINTS_0": Accessor([[0, 1, 0, 0]] * len(uvs), UNSIGNED_SHORT),
        "WEIGHTS_0": Accessor([[v, 1 - v, 0, 0] for _, v in uvs]),
    }
    swelling = [[0.4 * math.sin(math.pi * v) * value for value in tube(u, v)[1]] for u, v in uvs]
    primitive["targets"] = [{"POSITION": Accessor(swelling)}]

    scene = Scene()
    shoulder = scene.node("shoulder")
    elbow = scene.node("elbow", parent=shoulder, translation=[0, 1.5, 0])
    inverse_binds = Accessor([[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -height, 0, 1] for height in (0, 1.5)])
    joints = scene.append("skins", {"joints": [shoulder, elbow], "inverseBindMatrices": scene.resolve(inverse_binds)})
    arm = scene.mesh("arm", primitive, material([1, 1, 1, 1]) | {"doubleSided": True}, skin=joints)
    scene.animate(elbow, "rotation", [rotation([0, 0, 1], degrees) for degrees in (0, 80)])
    scene.animate(arm, "weights", [[0], [1]])
    return scene


def toy() -> Scene:
    """A little of everything that model formats hold: a hierarchy, a texture, a colour, motion, a camera, a light."""
    scene = Scene()
    body = scene.mesh("body", CUBE, checked())
    scene.mesh("head", CUBE, material([0.8, 0.05, 0.05, 1]), parent=body, translation=[0.5, 1.5, 0], scale=[0.5] * 3)
    scene.animate(body, "rotation", [rotation([0, 1, 0], degrees) for degrees in (0, 60)])
    scene.animate(body, "translation", [[0, 0, 0], [1, 0, 0]])
    scene.camera([0, 3, 6], -23)
    scene.light(SPOT, translation=[0, 5, 5], rotation=rotation([1, 0, 0], -45))
    return scene


def main() -> None:
    scenes = {
        "metals": metals(),
        "maps": maps(),
        "directional": lit(DIRECTIONAL),
        "point": lit(POINT),
        "spot": lit(SPOT),
        "lights": lit(DIRECTIONAL, POINT, SPOT),
        "alpha": alpha(),
        "skin": skin(),
        "toy": toy(),
        "layers": layers(),
    }
    for name, scene in scenes.items():
        scene.write(name)
    (HERE / "shapes.bin").write_bytes(buffer)
    for name, texel in TEXTURES.items():
        write_texture(name, texel)


if __name__ == "__main__":
    main()
