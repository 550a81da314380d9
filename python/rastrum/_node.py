"""The handle by which one of a scene's nodes is changed."""

from __future__ import annotations

from numpy.typing import ArrayLike

from rastrum._arrays import Matrix, pose_matrix, rows, vector, whole_number
from rastrum._camera import Camera
from rastrum._colors import Color, Rgba, rgba
from rastrum._graph import Content, Graph, Key, Record
from rastrum._light import Light
from rastrum._mesh import Mesh
from rastrum._model import Model

MAX_ID = 2**32 - 1


class Node:
    """One place in a scene's hierarchy, from `Scene.add`. A change shows in the next picture.

    A node that is pickled together with its scene belongs to the copy of that scene.
    """

    def __init__(self, graph: Graph, key: Key) -> None:
        self._graph = graph
        self._key = key

    @property
    def pose(self) -> Matrix:
        """The 4x4 matrix from its space to its parent's. It can be set to a position or a 3x3 or 3x4 matrix too."""
        return _read_only(self._graph.twin.pose(self._record.handle))

    @pose.setter
    def pose(self, pose: ArrayLike) -> None:
        record = self._graph.record(self._key)
        self._graph.twin.set_pose(record.handle, pose_matrix(pose))
        record.is_posed = True

    @property
    def position(self) -> Matrix:
        """The translation of its pose. Setting it keeps the rotation and the scale."""
        return self.pose[:3, 3]

    @position.setter
    def position(self, position: ArrayLike) -> None:
        pose = self.pose.copy()
        pose[:3, 3] = vector(position, "position")
        self.pose = pose

    def world_pose(self, time: float = 0.0) -> Matrix:
        """The matrix from its space to the world's, after `time` seconds of any animation."""
        return self._graph.twin.world_pose(self._record.handle, time)

    @property
    def parent(self) -> Node | None:
        """The node that it hangs from. Setting it keeps the node's own pose, so the node may move."""
        key = self._graph.parent(self._key)
        return None if key is None else Node(self._graph, key)

    @parent.setter
    def parent(self, parent: Node | None) -> None:
        if parent is not None and not (isinstance(parent, Node) and parent._graph is self._graph):
            raise ValueError("a parent must be a node of the same scene")
        self._graph.twin.set_parent(self._record.handle, None if parent is None else parent._record.handle)

    @property
    def name(self) -> str:
        """Its name for `find`, which need not be unique."""
        return self._graph.twin.name(self._record.handle)

    @name.setter
    def name(self, name: str) -> None:
        self._graph.twin.set_name(self._record.handle, name)

    @property
    def id(self) -> int:
        """What its pixels hold in `Frame.ids`. Setting it also sets that of each node below which had the same."""
        return self._record.id

    @id.setter
    def id(self, id: int) -> None:
        new_id = whole_number(id, "id", 0, MAX_ID)
        old_id = self.id
        for key in self._graph.subtree(self._key):
            if self._graph.records[key].id == old_id:
                self._graph.set_id(key, new_id)

    @property
    def visible(self) -> bool:
        """False hides it and all below it. A hidden light gives no light."""
        return not self._record.is_hidden

    @visible.setter
    def visible(self, visible: bool) -> None:
        self._graph.twin.set_hidden(self._record.handle, not visible)
        self._record.is_hidden = not visible

    @property
    def color(self) -> Rgba | None:
        """The colour that replaces its materials', and those of all below it; None for their own."""
        return self._record.color

    @color.setter
    def color(self, color: Color | None) -> None:
        channels = None if color is None else rgba(color, "color")
        self._graph.twin.set_color(self._record.handle, channels)
        for key in self._graph.subtree(self._key):
            self._graph.records[key].color = channels

    @property
    def content(self) -> Content:
        """What it was given to hold. A mesh or a light can be replaced by another."""
        return self._record.content

    @content.setter
    def content(self, content: Mesh | Light) -> None:
        if not isinstance(content, Mesh | Light) or isinstance(self.content, Model | Camera):
            raise TypeError("only a mesh or a light can be replaced, and only by one of those")
        self._graph.set_content(self._key, content)

    def set_vertices(self, vertices: ArrayLike, normals: ArrayLike | None = None) -> None:
        """Moves the vertices of its mesh, and keeps the faces. Without `normals`, they are worked out anew."""
        positions = rows(vertices, 3, "vertices")
        moved = (positions, None if normals is None else rows(normals, 3, "normals", len(positions)))
        self._graph.twin.set_vertices(self._record.handle, *moved)
        self._record.vertices = moved

    def find(self, name: str) -> Node:
        """The oldest node with this name at or below it, such as a part of a model. Raises KeyError if none has it."""
        return find_among(self._graph, self._graph.subtree(self._key), name)

    def remove(self) -> None:
        """Takes it, and all below it, out of the scene."""
        self._graph.remove(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and other._graph is self._graph and other._key == self._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        is_present = self._key in self._graph.records
        return f"<rastrum.Node {self.name!r} with id {self.id}>" if is_present else "<rastrum.Node, removed>"

    @property
    def _record(self) -> Record:
        return self._graph.record(self._key)


def find_among(graph: Graph, keys: list[Key], name: str) -> Node:
    for key in keys:
        if graph.twin.name(graph.records[key].handle) == name:
            return Node(graph, key)
    raise KeyError(f"no node is called {name!r}")


def _read_only(matrix: Matrix) -> Matrix:
    """An edit of a copy would be lost without a word."""
    matrix.flags.writeable = False
    return matrix
