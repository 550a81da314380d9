"""A Rastrum scene that is brought into line with a pyrender one before each picture."""

import math
from collections.abc import Mapping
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
# In a picture's ids, the bit that is set for a translucent surface that blends. Its alpha is in the bits below.
BLENDS = 1 << 8
TRANSLUCENT = 1 << 9


class Placed:
    """A node of the mirror, and what it was last given."""

    def __init__(self, node: rastrum.Node, signature: object) -> None:
        self.node = node
        self.signature = signature
        self.pose: Matrix | None = None


class Mirror:
    def __init__(self) -> None:
        self.scene = rastrum.Scene()
        self.surfaces: list[Surface] = []
        self._placed: dict[tuple[Node, int], Placed] = {}
        self._stale: dict[tuple[Node, int], Placed] = {}

    def update(self, source: Scene, view: View, flags: int, labels: Mapping[Node, int] | None) -> None:
        """If there are `labels`, only those nodes are drawn, with those ids. Otherwise an id says how a node blends."""
        self._stale |= self._placed
        self._placed = {}
        self.surfaces = []

        poses: dict[Node | None, Matrix] = {}
        lights = []
        for node, parent in source._parents.items():
            outer = poses.get(parent, view.world_transform)
            poses[node] = pose = node._matrix if outer is None else outer @ node._matrix
            mesh = node.mesh
            if mesh is not None and mesh.is_visible and (labels is None or node in labels):
                for index, primitive in enumerate(mesh.primitives):
                    label = None if labels is None else labels[node]
                    self._place_primitive((node, index), primitive, pose, view, flags, label)
            if node.light is not None:
                lights.append((node, node.light, pose))
        if labels is None and not flags & (RenderFlags.DEPTH_ONLY | RenderFlags.FLAT):
            self._place_lights(source, lights, flags)

        while self._stale:
            self._stale.popitem()[1].node.remove()

    def _place_primitive(
        self, key: tuple[Node, int], primitive: Primitive, pose: Matrix, view: View, flags: int, label: int | None
    ) -> None:
        surface = surface_of(primitive)
        self.surfaces.append(surface)
        is_wireframe = bool(primitive.material.wireframe) != bool(flags & RenderFlags.FLIP_WIREFRAME)
        if is_wireframe or flags & RenderFlags.ALL_WIREFRAME:
            shows_backs = flags & RenderFlags.SKIP_CULL_FACES or primitive.material.doubleSided
            mesh = surface.wireframe(None if shows_backs or primitive.poses is not None else view.eye_in(pose))
        else:
            mesh = surface.mesh(is_solid=label is not None or bool(flags & RenderFlags.DEPTH_ONLY))
        if label is None:
            label = 0 if surface.alpha == 1 else TRANSLUCENT | BLENDS * surface.blends | round(255 * surface.alpha)

        if not self._keep(key, (mesh, label), pose):
            node = self.scene.add(mesh if primitive.poses is None else None, id=label)
            for instance in () if primitive.poses is None else primitive.poses:
                self.scene.add(mesh, instance, parent=node, id=label)
            self._adopt(key, (mesh, label), node, pose)

    def _place_lights(self, source: Scene, lights: list[tuple[Node, Light, Matrix]], flags: int) -> None:
        for kind, shadow_flag in SHADOW_FLAGS.items():
            chosen = [it for it in lights if isinstance(it[1], kind)]
            if len(chosen) > MAX_N_LIGHTS:
                centre = source.centroid
                chosen = sorted(chosen, key=lambda it: math.dist(it[2][:3, 3], centre))[:MAX_N_LIGHTS]
            shadows = bool(flags & shadow_flag)
            for node, light, pose in chosen:
                # No primitive has a negative index.
                key = (node, -1)
                signature = (light, light._version, light.color.tobytes(), shadows)
                if not self._keep(key, signature, pose):
                    self._adopt(key, signature, self.scene.add(_light_of(light, shadows)), pose)

    def _keep(self, key: tuple[Node, int], signature: object, pose: Matrix) -> bool:
        """Moves the last picture's node into this one, if it holds what it should."""
        placed = self._stale.get(key)
        if placed is None or placed.signature != signature:
            return False
        self._placed[key] = self._stale.pop(key)
        if placed.pose is not pose:
            placed.node.pose = pose
            placed.pose = pose
        return True

    def _adopt(self, key: tuple[Node, int], signature: object, node: rastrum.Node, pose: Matrix) -> None:
        if key in self._stale:
            self._stale[key].node.remove()
        self._stale[key] = Placed(node, signature)
        self._keep(key, signature, pose)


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
