"""Scenes that are built and changed in code."""

from __future__ import annotations

import os
from typing import Any

from numpy.typing import ArrayLike

from rastrum import _native, _trimesh
from rastrum._arrays import pose_matrix
from rastrum._camera import Camera
from rastrum._colors import Color, rgb
from rastrum._graph import Content, Graph
from rastrum._light import Light
from rastrum._mesh import Mesh
from rastrum._model import Drawable, Model, load
from rastrum._node import Node, find_among
from rastrum._options import Look


class Scene(Drawable):
    """A hierarchy of nodes that hold meshes, models, lights and cameras.

    With no lights, it is lit by a studio that follows the camera. Many threads may draw it at once, and an edit waits
    for the pictures that are being drawn.

    Args:
        look: The look that it is drawn in, unless `render` asks for another.
        ambient: The fraction of full light, from 0 to 1, that reaches every surface.
    """

    _twin: _native.Scene

    def __init__(self, *, look: Look = "modern", ambient: float | None = None) -> None:
        self.__setstate__(Graph())
        self._graph.set_scenery("look", look)
        if ambient is not None:
            self._graph.set_scenery("ambient", ambient)

    def add(
        self,
        thing: Any = None,
        pose: ArrayLike | None = None,
        *,
        parent: Node | None = None,
        name: str | None = None,
        id: int | None = None,
    ) -> Node:
        """Adds a node, and returns it.

        Args:
            thing: A `Mesh`, a `Model`, a `Light` or a `Camera`; a path or bytes to `load`; a trimesh mesh, point cloud
                or scene; a pair of vertices and faces; or None, for a node that is only a parent.
            pose: The matrix from its space to its parent's, or a position. A camera's own pose comes before it.
            parent: The node that it hangs from.
            name: Its name for `find`.
            id: What its pixels hold in `Frame.ids`. Unset: 1 for the first node that is added, 2 for the next, and so
                on. All parts of a model have the same id, until they are given their own.
        """
        is_group = _trimesh.is_instance(thing, "Scene")
        content = None if is_group else content_of(thing)
        serial, _ = key = self._graph.add(content)
        node = Node(self._graph, key)
        try:
            node.id = serial if id is None else id
            node.parent = parent
            node.name = name or ""
            if isinstance(content, Camera):
                pose = content._pose() if pose is None else pose_matrix(pose) @ content._pose()
            if pose is not None:
                node.pose = pose
            for part_name, mesh, part_pose in _trimesh.placed_meshes(thing) if is_group else ():
                self.add(mesh, part_pose, parent=node, name=part_name, id=node.id)
        except BaseException:
            node.remove()
            raise
        return node

    def remove(self, node: Node) -> None:
        """Takes a node, and all below it, out of the scene."""
        if node not in self:
            raise ValueError("the node has been removed, or belongs to another scene")
        node.remove()

    def find(self, name: str) -> Node:
        """The oldest node with this name. Raises KeyError if none has it."""
        return find_among(self._graph, list(self._graph.records), name)

    @property
    def nodes(self) -> list[Node]:
        """Every node, oldest first, the parts of models among them."""
        return [Node(self._graph, key) for key in self._graph.records]

    def set_fog(self, distance: float, color: Color = "white") -> None:
        """Fog that thickens evenly from the eye, and hides all beyond `distance`. An infinite one is no fog."""
        self._graph.set_scenery("fog", distance, rgb(color, "color"))

    def set_sky(self, sky: Color, ground: Color) -> None:
        """Two colours behind everything, which meet at the horizon."""
        self._graph.set_scenery("sky", rgb(sky, "sky"), rgb(ground, "ground"))

    def __contains__(self, node: object) -> bool:
        return isinstance(node, Node) and node._graph is self._graph and node._key in self._graph.records

    def __repr__(self) -> str:
        return f"<rastrum.Scene of {len(self._graph.records)} nodes>"

    def __getstate__(self) -> Graph:
        return self._graph

    def __setstate__(self, graph: Graph) -> None:
        self._graph = graph
        self._twin = graph.twin


def content_of(thing: Any) -> Content:
    """What a node holds for anything that `Scene.add` takes, but a trimesh scene."""
    if thing is None or isinstance(thing, Mesh | Model | Light | Camera):
        return thing
    if isinstance(thing, str | os.PathLike | bytes | bytearray | memoryview) or hasattr(thing, "read"):
        return load(thing)
    if _trimesh.is_geometry(thing):
        return _trimesh.mesh_of(thing)
    if isinstance(thing, tuple | list) and len(thing) == 2:
        return Mesh(*thing)
    raise TypeError(
        "expected a path, bytes, a model, a mesh, a trimesh mesh or scene, or vertices and faces, "
        f"not {type(thing).__name__}"
    )
