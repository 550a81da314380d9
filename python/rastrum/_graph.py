"""A native scene, with a record of what was done to each node so that it can be pickled."""

from __future__ import annotations

import itertools
from typing import Any, TypeAlias

from rastrum import _native
from rastrum._arrays import Floats
from rastrum._camera import Camera
from rastrum._colors import Rgba
from rastrum._light import Light
from rastrum._mesh import Mesh
from rastrum._model import Model

Content: TypeAlias = Mesh | Light | Camera | Model | None

Key: TypeAlias = tuple[int, int]
"""Which addition made a node, from 1, and which of a model's nodes it is, from 1; 0 for the added node itself."""


class Record:
    """One node. An attribute that is None has not been set."""

    def __init__(self, handle: _native.Handle) -> None:
        self.handle = handle
        self.content: Content = None
        self.vertices: tuple[Floats, Floats | None] | None = None
        self.color: Rgba | None = None
        self.id = 0
        self.is_hidden: bool | None = None
        # Setting the pose of a model's node ends its animation, so a pickle must know whether that was done.
        self.is_posed = False


class Graph:
    def __init__(self) -> None:
        self.twin = _native.Scene()
        self.records: dict[Key, Record] = {}
        self.cameras: dict[Key, Camera] = {}
        self.scenery: dict[str, tuple[Any, ...]] = {}
        self._keys_by_number: dict[int, Key] = {}
        self._serials = itertools.count(1)
        self._last_serial = 0

    def add(self, content: Content) -> Key:
        self._last_serial = serial = next(self._serials)
        self._insert(serial, content)
        return serial, 0

    def record(self, key: Key) -> Record:
        try:
            return self.records[key]
        except KeyError:
            raise ValueError("the node has been removed") from None

    def subtree(self, key: Key) -> list[Key]:
        """A node and all below it, oldest first."""
        return sorted(self._keys_by_number[number] for number in self.twin.subtree(self.record(key).handle))

    def parent(self, key: Key) -> Key | None:
        number = self.twin.parent(self.record(key).handle)
        return None if number is None else self._keys_by_number[number]

    def remove(self, key: Key) -> None:
        doomed = self.subtree(key)
        self.twin.remove(self.records[key].handle)
        for gone in doomed:
            del self.records[gone]
            self.cameras.pop(gone, None)

    def set_content(self, key: Key, content: Mesh | Light) -> None:
        record = self.record(key)
        if isinstance(content, Mesh):
            self.twin.set_shape(record.handle, content._twin)
        else:
            self.twin.set_light(record.handle, content._twin)
        record.content = content
        record.vertices = None

    def set_id(self, key: Key, id: int) -> None:
        record = self.record(key)
        self.twin.set_label(record.handle, id)
        record.id = id

    def set_scenery(self, name: str, *values: Any) -> None:
        """Sets the look, the ambient light, the fog or the sky."""
        getattr(self.twin, f"set_{name}")(*values)
        self.scenery[name] = values

    def __getstate__(self) -> dict[str, Any]:
        nodes = {}
        for key, record in self.records.items():
            nodes[key] = {name: value for name, value in vars(record).items() if name != "handle"} | {
                "name": self.twin.name(record.handle),
                "pose": self.twin.pose(record.handle) if record.is_posed else None,
                "parent": self.parent(key),
            }
        return {"nodes": nodes, "scenery": self.scenery, "last_serial": self._last_serial}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Graph.__init__(self)
        self._last_serial = state["last_serial"]
        self._serials = itertools.count(self._last_serial + 1)
        for name, values in state["scenery"].items():
            self.set_scenery(name, *values)

        nodes = state["nodes"]
        for (serial, part), node in nodes.items():
            if part == 0:
                self._insert(serial, node["content"])
        # With no hierarchy, a colour or a removal reaches only its own node.
        for record in self.records.values():
            self.twin.set_parent(record.handle, None)
        self._remove_all([key for key in self.records if key not in nodes])
        for key, node in nodes.items():
            self._restore(key, node)
        for key, node in nodes.items():
            if node["parent"] is not None:
                self.twin.set_parent(self.records[key].handle, self.records[node["parent"]].handle)

    def _insert(self, serial: int, content: Content) -> None:
        handles = self.twin.attach(content._twin) if isinstance(content, Model) else [self.twin.add_empty()]
        for part, handle in enumerate(handles):
            self.records[serial, part] = Record(handle)
            self._keys_by_number[handle.number] = (serial, part)
        key = (serial, 0)
        self.records[key].content = content
        if isinstance(content, Camera):
            self.cameras[key] = content
        elif isinstance(content, Mesh | Light):
            try:
                self.set_content(key, content)
            except ValueError:
                self.remove(key)
                raise

    def _remove_all(self, keys: list[Key]) -> None:
        joints = []
        for key in keys:
            try:
                self.remove(key)
            except ValueError:
                # A joint can go only after its skin.
                joints.append(key)
        for key in joints:
            self.remove(key)

    def _restore(self, key: Key, node: dict[str, Any]) -> None:
        record = self.records[key]
        handle = record.handle
        if node["content"] is not record.content:
            self.set_content(key, node["content"])
        vars(record).update({name: node[name] for name in vars(record) if name != "handle"})
        self.twin.set_name(handle, node["name"])
        self.twin.set_label(handle, record.id)
        if record.is_posed:
            self.twin.set_pose(handle, node["pose"])
        if record.is_hidden is not None:
            self.twin.set_hidden(handle, record.is_hidden)
        if record.vertices is not None:
            self.twin.set_vertices(handle, *record.vertices)
        if record.color is not None:
            self.twin.set_color(handle, record.color)
