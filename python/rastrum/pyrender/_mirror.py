"""A Rastrum scene that is brought into line with a pyrender one before each picture."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import rastrum
from rastrum._arrays import Matrix
from rastrum.pyrender._surfaces import Surface, surface_of
from rastrum.pyrender._view import View
from rastrum.pyrender.constants import MAX_N_LIGHTS, RenderFlags
from rastrum.pyrender.light import DirectionalLight, Light, PointLight, SpotLight
from rastrum.pyrender.node import Node
from rastrum.pyrender.primitive import Primitive
from rastrum.pyrender.scene import Scene

SHADOW_FLAGS = {
    DirectionalLight: RenderFlags.SHADOWS_DIRECTIONAL,
    PointLight: RenderFlags.SHADOWS_POINT,
    SpotLight: RenderFlags.SHADOWS_SPOT,
}
# In a picture's ids, the bits that say that a surface blends, and that it is translucent. Its alpha is below them.
BLENDS = 1 << 8
TRANSLUCENT = 1 << 9


class Placed:
    """A node of the mirror, and what it was made from."""

    def __init__(self, node: rastrum.Node, signature: object, surface: Surface | None = None) -> None:
        self.node = node
        self.signature = signature
        self.surface = surface
        self._pose: Matrix | None = None

    def shows(self, primitive: Primitive, flags: int, label: int | None) -> bool:
        is_same = self.signature == (primitive, flags, label)
        return is_same and self.surface is not None and self.surface.is_current(primitive)

    def move_to(self, pose: Matrix) -> None:
        if pose is not self._pose:
            self.node.pose = self._pose = pose


class Mirror:
    def __init__(self) -> None:
        self.scene = rastrum.Scene()
        # By a node and the index of its primitive, or None for its light.
        self._placed: dict[tuple[Node, int | None], Placed] = {}

    def surfaces(self) -> list[Surface]:
        return [placed.surface for placed in self._placed.values() if placed.surface is not None]

    def update(self, source: Scene, view: View, flags: int, labels: Mapping[Node, int] | None) -> None:
        """If there are `labels`, only those nodes are drawn, with those ids. Otherwise an id says how a node blends."""
        stale = dict(self._placed)
        poses: dict[Node | None, Matrix] = {}
        lights = []
        for node, parent in source._parents.items():
            outer = poses.get(parent, view.world_transform)
            poses[node] = pose = node._matrix if outer is None else outer @ node._matrix
            if node.light is not None:
                lights.append((node, node.light, pose))
            if node.mesh is None or not node.mesh.is_visible or not (labels is None or node in labels):
                continue
            label = None if labels is None else labels[node]
            for index, primitive in enumerate(node.mesh.primitives):
                placed = stale.pop((node, index), None)
                if placed is None or not placed.shows(primitive, flags, label):
                    placed = self._replace((node, index), self._add_primitive(primitive, pose, view, flags, label))
                placed.move_to(pose)

        for node, light, pose, shadows in _shining(source, lights, flags):
            signature = (light, light._version, light.color.tobytes(), shadows)
            placed = stale.pop((node, None), None)
            if placed is None or placed.signature != signature:
                placed = self._replace((node, None), Placed(self.scene.add(_light_of(light, shadows)), signature))
            placed.move_to(pose)

        for key in stale:
            self._placed.pop(key).node.remove()

    def _add_primitive(self, primitive: Primitive, pose: Matrix, view: View, flags: int, label: int | None) -> Placed:
        surface = surface_of(primitive)
        signature: object = (primitive, flags, label)
        if flags & RenderFlags.ALL_WIREFRAME or primitive.material.wireframe != bool(
            flags & RenderFlags.FLIP_WIREFRAME
        ):
            shows_backs = flags & RenderFlags.SKIP_CULL_FACES or primitive.material.doubleSided
            mesh = surface.wireframe(None if shows_backs or primitive.poses is not None else view.eye_in(pose))
            # Its edges depend on the view, so it serves one picture.
            signature = None
        else:
            mesh = surface.mesh(is_solid=label is not None or bool(flags & RenderFlags.DEPTH_ONLY))
        if label is None:
            label = 0 if surface.alpha == 1 else TRANSLUCENT | BLENDS * surface.blends | round(255 * surface.alpha)

        node = self.scene.add(mesh if primitive.poses is None else None, id=label)
        for instance in () if primitive.poses is None else primitive.poses:
            self.scene.add(mesh, instance, parent=node, id=label)
        return Placed(node, signature, surface)

    def _replace(self, key: tuple[Node, int | None], placed: Placed) -> Placed:
        if key in self._placed:
            self._placed[key].node.remove()
        self._placed[key] = placed
        return placed


def _shining(
    source: Scene, lights: list[tuple[Node, Light, Matrix]], flags: int
) -> Iterator[tuple[Node, Light, Matrix, bool]]:
    """Those of each kind that are nearest to the scene's middle, and whether they cast shadows."""
    if flags & (RenderFlags.DEPTH_ONLY | RenderFlags.FLAT | RenderFlags.SEG):
        return
    for kind, shadow_flag in SHADOW_FLAGS.items():
        chosen = [(node, light, pose) for node, light, pose in lights if isinstance(light, kind)]
        if len(chosen) > MAX_N_LIGHTS:
            centre = source.centroid
            chosen.sort(key=lambda placed: math.dist(placed[2][:3, 3], centre))
        for node, light, pose in chosen[:MAX_N_LIGHTS]:
            yield node, light, pose, bool(flags & shadow_flag)


def _light_of(light: Light, shadows: bool) -> rastrum.Light:
    # A colour has eight bits, which its brightest channel should use to the full.
    peak = float(light.color.max()) or 1.0
    options: dict[str, Any] = {"color": np.float64(light.color) / peak, "intensity": light.intensity * peak}
    if isinstance(light, DirectionalLight):
        return rastrum.Light.directional(**options, shadows=shadows)
    # The inverse-square law is softened within a hundredth of this distance.
    options |= {"falloff": 0.01, "intensity": options["intensity"] * 1e4, "shadows": shadows}
    if isinstance(light, SpotLight):
        angle = min(math.degrees(2 * light.outerConeAngle), 180.0)
        return rastrum.Light.spot(
            angle=angle, inner_angle=min(math.degrees(2 * light.innerConeAngle), angle), **options
        )
    return rastrum.Light.point(**options)
