"""The hierarchy of nodes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from rastrum import _trimesh
from rastrum._arrays import Matrix
from rastrum.pyrender._bounded import Bounded, box_around, corners_of
from rastrum.pyrender._fields import Field, color_of, with_default
from rastrum.pyrender.camera import Camera
from rastrum.pyrender.light import DirectionalLight, Light, PointLight, SpotLight
from rastrum.pyrender.mesh import Mesh
from rastrum.pyrender.node import Node


class Scene(Bounded):
    """Nodes, in front of opaque white and with no ambient light unless it is given others. It has no default light."""

    bg_color = Field(with_default(1.0, color_of(4)))
    ambient_light = Field(with_default(0.0, color_of(3)))

    def __init__(
        self,
        nodes: Iterable[Node] | None = None,
        bg_color: ArrayLike | None = None,
        ambient_light: ArrayLike | None = None,
        name: str | None = None,
    ):
        self.bg_color = bg_color
        self.ambient_light = ambient_light
        self.name = name
        # A parent comes before its children.
        self._parents: dict[Node, Node | None] = {}
        self._main_camera_node: Node | None = None

        listed = list(nodes or ())
        children = {child for node in listed for child in node.children}
        for node in listed:
            if node not in children:
                self.add_node(node)

    @staticmethod
    def from_trimesh_scene(
        trimesh_scene: Any, bg_color: ArrayLike | None = None, ambient_light: ArrayLike | None = None
    ) -> Scene:
        """A copy of the meshes of a trimesh scene, without its camera and its lights."""
        if not _trimesh.is_instance(trimesh_scene, "Scene"):
            raise TypeError(f"expected a trimesh.Scene, not {type(trimesh_scene).__name__}")
        scene = Scene(bg_color=bg_color, ambient_light=ambient_light)
        meshes = {name: Mesh.from_trimesh(geometry) for name, geometry in trimesh_scene.geometry.items()}
        for node in trimesh_scene.graph.nodes_geometry:
            pose, name = trimesh_scene.graph[node]
            scene.add(meshes[name], pose=pose)
        return scene

    def add(
        self,
        obj: Mesh | Light | Camera,
        name: str | None = None,
        pose: ArrayLike | None = None,
        parent_node: Node | None = None,
        parent_name: str | None = None,
    ) -> Node:
        """Adds a new node that holds `obj`, and returns it."""
        if isinstance(obj, Mesh):
            node = Node(name, matrix=pose, mesh=obj)
        elif isinstance(obj, Light):
            node = Node(name, matrix=pose, light=obj)
        elif isinstance(obj, Camera):
            node = Node(name, matrix=pose, camera=obj)
        else:
            raise TypeError(f"expected a Mesh, a Light or a Camera, not {type(obj).__name__}")

        if parent_node is None and parent_name is not None:
            parents = self.get_nodes(name=parent_name)
            if len(parents) != 1:
                raise ValueError(f"{len(parents)} nodes are called {parent_name!r}, and a parent must be one")
            (parent_node,) = parents
        self.add_node(node, parent_node)
        return node

    def add_node(self, node: Node, parent_node: Node | None = None) -> None:
        """Adds a node, with its children."""
        if node in self._parents:
            raise ValueError("the node is in the scene already")
        if parent_node is not None:
            self._require(parent_node)
            if node not in parent_node.children:
                parent_node.children.append(node)
        self._parents[node] = parent_node
        if self._main_camera_node is None and node.camera is not None:
            self._main_camera_node = node
        for child in node.children:
            self.add_node(child, node)

    def has_node(self, node: Node) -> bool:
        return node in self._parents

    def remove_node(self, node: Node) -> None:
        """Removes a node and all below it."""
        self._require(node)
        parent = self._parents[node]
        if parent is not None:
            parent.children.remove(node)
        doomed = [node]
        while doomed:
            gone = doomed.pop()
            del self._parents[gone]
            doomed += [child for child in gone.children if child in self._parents]
        if self._main_camera_node is not None and self._main_camera_node not in self._parents:
            self._main_camera_node = next((it for it in self._parents if it.camera is not None), None)

    def clear(self) -> None:
        """Removes every node."""
        self._parents = {}
        self._main_camera_node = None

    def get_nodes(
        self, node: Node | None = None, name: str | None = None, obj: Any = None, obj_name: str | None = None
    ) -> set[Node]:
        """The nodes that match all that is given."""
        found = set()
        for candidate in self._parents:
            held = [it for it in (candidate.mesh, candidate.light, candidate.camera) if it is not None]
            is_named = name in (None, candidate.name) and obj_name in (None, *(it.name for it in held))
            if is_named and node in (None, candidate) and obj in (None, *held):
                found.add(candidate)
        return found

    def get_pose(self, node: Node) -> Matrix:
        """The matrix from a node's space to the world's."""
        self._require(node)
        parent = self._parents[node]
        return node.matrix if parent is None else self.get_pose(parent) @ node._matrix

    def set_pose(self, node: Node, pose: ArrayLike) -> None:
        """Sets the matrix from a node's space to its parent's."""
        self._require(node)
        node.matrix = pose

    @property
    def main_camera_node(self) -> Node | None:
        """The camera that pictures are taken by, which is at first the first that was added."""
        return self._main_camera_node

    @main_camera_node.setter
    def main_camera_node(self, node: Node | None) -> None:
        if node is not None:
            self._require(node)
        self._main_camera_node = node

    @property
    def bounds(self) -> Matrix:
        return box_around([corners_of(it.mesh.bounds, self.get_pose(it)) for it in self._parents if it.mesh])

    @property
    def nodes(self) -> set[Node]:
        return set(self._parents)

    @property
    def mesh_nodes(self) -> set[Node]:
        return {node for node in self._parents if node.mesh is not None}

    @property
    def meshes(self) -> set[Mesh]:
        return {node.mesh for node in self._parents if node.mesh is not None}

    @property
    def camera_nodes(self) -> set[Node]:
        return {node for node in self._parents if node.camera is not None}

    @property
    def cameras(self) -> set[Camera]:
        return {node.camera for node in self._parents if node.camera is not None}

    @property
    def light_nodes(self) -> set[Node]:
        return set(self._lights(Light))

    @property
    def lights(self) -> set[Light]:
        return set(self._lights(Light).values())

    @property
    def directional_light_nodes(self) -> set[Node]:
        return set(self._lights(DirectionalLight))

    @property
    def directional_lights(self) -> set[Light]:
        return set(self._lights(DirectionalLight).values())

    @property
    def point_light_nodes(self) -> set[Node]:
        return set(self._lights(PointLight))

    @property
    def point_lights(self) -> set[Light]:
        return set(self._lights(PointLight).values())

    @property
    def spot_light_nodes(self) -> set[Node]:
        return set(self._lights(SpotLight))

    @property
    def spot_lights(self) -> set[Light]:
        return set(self._lights(SpotLight).values())

    def _lights(self, kind: type[Light]) -> dict[Node, Light]:
        return {node: node.light for node in self._parents if isinstance(node.light, kind)}

    def _require(self, node: Node) -> None:
        if node not in self._parents:
            raise ValueError("the node is not in the scene")
