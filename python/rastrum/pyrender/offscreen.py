"""The offscreen renderer."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import rastrum
from rastrum import _native
from rastrum._arrays import Bytes, Floats, Indices, numbers
from rastrum._render import Output, draw_quietly
from rastrum.pyrender._fields import Field, number
from rastrum.pyrender._mirror import BLENDS, Mirror
from rastrum.pyrender._view import View, view_of
from rastrum.pyrender.constants import RenderFlags
from rastrum.pyrender.node import Node
from rastrum.pyrender.scene import Scene

# A blended surface with less alpha has no depth in the pass that draws its colour.
FAINT_ALPHA = 65 / 255


class OffscreenRenderer:
    """Draws scenes at one size, which can be changed. It holds no context, so any number may exist, in any process."""

    viewport_width = Field(int)
    viewport_height = Field(int)
    point_size = Field(number)

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0):
        self.viewport_width = viewport_width
        self.viewport_height = viewport_height
        self.point_size = point_size
        self._mirror = Mirror()

    def render(
        self, scene: Scene, flags: int = RenderFlags.NONE, seg_node_map: Mapping[Node, ArrayLike] | None = None
    ) -> Any:
        """Returns the colour and the depth, or with `DEPTH_ONLY` just the depth.

        The colour is `uint8` of the shape (height, width, 3), or 4 with `RGBA`. The depth is `float32`, along the
        camera's axis, and 0 where nothing is. With `SEG`, each node of `seg_node_map` has its colour from 0 to 255.
        """
        for name in ("VERTEX_NORMALS", "FACE_NORMALS"):
            if flags & getattr(RenderFlags, name):
                raise NotImplementedError(f"pyrender.RenderFlags.{name}")
        view = self._view_of(scene)
        labels = _labels_of(seg_node_map) if flags & RenderFlags.SEG else None
        self._mirror.update(scene, view, flags, labels)

        if flags & RenderFlags.DEPTH_ONLY:
            return _depth_of(self._draw(view, flags, ["depth"]), view)
        if labels is not None:
            frame = self._draw(view, flags, ["depth", "ids"])
            color = frame.ids.astype("<u4", copy=False).view(np.uint8).reshape(*frame.ids.shape, 4)
            color[..., 3] = 255
            return color if flags & RenderFlags.RGBA else _without_alpha(color), _depth_of(frame, view)

        color, depth = self._shade(scene, view, flags)
        if any(surface.blends and surface.least_alpha < FAINT_ALPHA for surface in self._mirror.surfaces()):
            depth = self.render(scene, flags | RenderFlags.DEPTH_ONLY)
        return color, depth

    def delete(self) -> None:
        """Lets go of the last scene that was drawn. The renderer can still be used."""
        self._mirror = Mirror()

    def _view_of(self, scene: Scene) -> View:
        node = scene.main_camera_node
        if node is None or node.camera is None:
            raise ValueError("a scene cannot be drawn without a camera")
        projection = node.camera.get_projection_matrix(width=self.viewport_width, height=self.viewport_height)
        projection = np.asarray(numbers(projection, "a projection matrix"), float)
        if projection.shape != (4, 4):
            raise ValueError(f"a projection matrix must be 4x4, not the shape {projection.shape}")
        return view_of(projection.tobytes(), scene.get_pose(node).tobytes())

    def _shade(self, scene: Scene, view: View, flags: int) -> tuple[Bytes, Floats]:
        has_alpha = bool(flags & RenderFlags.RGBA)
        background = np.rint(scene.bg_color * 255).astype(np.uint8)
        if not has_alpha:
            background[3] = 255
        is_translucent = has_alpha and any(surface.alpha < 1 for surface in self._mirror.surfaces())
        frame = self._draw(
            view,
            flags,
            ["color", "depth", "ids"] if is_translucent else ["color", "depth"],
            background=background,
            shading="unlit" if flags & RenderFlags.FLAT else None,
            _pyrender=scene.ambient_light.tolist(),
        )
        if not has_alpha:
            return _without_alpha(frame.color), _depth_of(frame, view)

        # OpenGL mixes with the background's colour even where that is transparent.
        if background[3] < 255:
            _native.flatten_onto(frame.color, background[:3].tolist())
        if is_translucent:
            _write_material_alpha(frame.color, frame.ids)
        return frame.color, _depth_of(frame, view)

    def _draw(self, view: View, flags: int, outputs: list[Output], **options: Any) -> rastrum.Frame:
        options |= {
            "size": (self.viewport_width, self.viewport_height),
            "point_size": self.point_size,
            "cull": "none" if flags & RenderFlags.SKIP_CULL_FACES else None,
        }
        # An empty view is nothing to warn of in pyrender.
        frames, _ = draw_quietly(self._mirror.scene, [view.camera], outputs, None, options)
        return frames[0]


def _labels_of(seg_node_map: Mapping[Node, ArrayLike] | None) -> dict[Node, int]:
    """Each node's colour as one number, with red lowest."""
    if seg_node_map is None:
        raise ValueError("RenderFlags.SEG needs a seg_node_map")
    labels = {}
    for node, color in seg_node_map.items():
        channels = np.resize(color, 3).tolist()
        labels[node] = int.from_bytes(bytes(min(max(round(channel), 0), 255) for channel in channels), "little")
    return labels


def _depth_of(frame: rastrum.Frame, view: View) -> Floats:
    depth = frame.depth
    # A matrix of parallel rays may see behind its camera, and scripts take `depth > 0` for a mask.
    if view.is_orthographic:
        depth[depth < 0] = np.finfo(np.float32).tiny
    return depth


def _without_alpha(rgba: Bytes) -> Bytes:
    rgb = np.empty((*rgba.shape[:2], 3), np.uint8)
    _native.drop_alpha(rgba, rgb)
    return rgb


def _write_material_alpha(rgba: Bytes, ids: Indices) -> None:
    """Gives the nearest surface the alpha that OpenGL would: its own if opaque, and weighted by itself if it blends."""
    is_translucent = ids != 0
    labels = ids[is_translucent]
    own = (labels & 0xFF) / 255
    coverage = rgba[is_translucent, 3]
    alpha = np.where(labels & BLENDS, coverage - 255 * own * (1 - own), coverage * own)
    rgba[is_translucent, 3] = np.rint(alpha.clip(0, 255))
