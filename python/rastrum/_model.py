"""Models that are read from files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import IO, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from rastrum import _native
from rastrum._arrays import FilePath, Matrix
from rastrum._colors import Color, rgba
from rastrum._warnings import warn

ModelFile: TypeAlias = FilePath | bytes | bytearray | memoryview | IO[bytes]


class InMemory(NamedTuple):
    name: str
    contents: bytes
    companions: list[tuple[str, bytes]]


class OnDisk(NamedTuple):
    path: str
    stamps: dict[str, tuple[int, int] | None]
    """The size and the time of each file that was read, the model's own among them."""


class Drawable:
    """What a model and a scene can both do."""

    _twin: _native.Scene | _native.Model

    def bounds(self, time: float = 0.0) -> Matrix | None:
        """The least and the greatest corner of the box around it after `time` seconds; None if it is empty."""
        corners = _native.bounds(self._twin, time)
        return None if corners is None else np.array(corners)

    def save(self, path: FilePath) -> None:
        """Writes it in the format of the path's extension, such as `.glb`, and warns of what that cannot hold."""
        warn(_native.save_model(self._twin, path))


class Model(Drawable):
    """A model from `load`. It never changes, and any number of threads and scenes can share it.

    It is pickled as the contents of its files, so it can go to another machine.
    """

    _twin: _native.Model
    _origin: InMemory | OnDisk
    _options: dict[str, Any]

    def __init__(self) -> None:
        raise TypeError("read a model with rastrum.load")

    @property
    def format(self) -> str:
        """The name of its file's format, such as "obj"."""
        return self._twin.format

    @property
    def triangle_count(self) -> int:
        """Triangles as drawn: a mesh counts each time that it is placed."""
        return self._twin.triangle_count

    @property
    def duration(self) -> float:
        """Seconds of animation."""
        return self._twin.duration

    @property
    def animations(self) -> list[str]:
        """The clips that `load` can choose from."""
        return self._twin.animations

    @property
    def variants(self) -> list[str]:
        """The variants of its materials that `load` can choose from."""
        return self._twin.variants

    @property
    def scenes(self) -> list[str]:
        """The scenes that `load` can choose from."""
        return self._twin.scenes

    @property
    def cameras(self) -> list[str]:
        """The names that `render` takes for a camera."""
        return self._twin.cameras

    @property
    def node_names(self) -> list[str]:
        """The names of its nodes. In a picture of this model alone, the first has the id 1."""
        return self._twin.node_names

    def __repr__(self) -> str:
        return f"<rastrum.Model, {self.format} of {self.triangle_count} triangles>"

    def __getstate__(self) -> dict[str, Any]:
        origin, options = self._origin, self._options
        if isinstance(origin, OnDisk):
            if all(stamp is not None and stamp == _stamp(path) for path, stamp in origin.stamps.items()):
                origin = _read_all(origin)
            else:
                contents, losses = self._twin.encode("model.glb")
                warn([f"{origin.path} cannot be read again as it was, so the model is pickled as glTF", *losses])
                origin, options = InMemory("model.glb", contents, []), {}
        return {"origin": tuple(origin), "options": options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._origin = InMemory(*state["origin"])
        self._options = state["options"]
        self._twin = _native.Model.from_memory(*self._origin, self._options)


def load(
    file: ModelFile,
    *,
    name: str | None = None,
    files: Mapping[str, bytes] | None = None,
    up: Literal["x", "y", "z", "-x", "-y", "-z"] | None = None,
    scale: float | None = None,
    color: Color | None = None,
    animation: str | int | None = None,
    variant: str | int | None = None,
    scene: str | int | None = None,
    object: str | None = None,
    allow_dir: FilePath | None = None,
    max_file_size: int | None = None,
    max_triangles: int | None = None,
    max_texture_size: int | None = None,
    threads: int | None = None,
) -> Model:
    """Reads a model in any format that Rastrum knows, and warns of what is missing or amiss in it.

    Args:
        file: A path, the contents of a file, or a binary file that is open.
        name: For contents: the file's name, whose extension is a hint at the format.
        files: For contents: the names and contents of the files that they refer to, such as textures.
        up: The axis of the file that is turned to point up. Unset: z for STL, 3MF and 3D Studio, and y for most others.
        scale: Makes the model this many times as large.
        color: Gives the whole model this colour.
        animation: The name or number of the clip that plays, or "none". Unset: the first.
        variant: The name or number of a variant of its materials.
        scene: The name or number of one of the file's scenes.
        object: Keeps only this object of a file that holds many.
        allow_dir: A folder that the model may refer to, besides its own and that one's parent.
        max_file_size: Refuses files of more bytes. Unset: 2 GiB.
        max_triangles: Refuses models of more triangles. Unset: 200 million.
        max_texture_size: Leaves out textures that have a longer side. Unset: 16,384.
        threads: The most threads to read with. Unset: one for each core.

    Raises:
        FileNotFoundError: If there is nothing at the path.
        InputError: If the file is malformed, empty or over a limit.
    """
    choices = {"animation": animation, "variant": variant, "scene": scene, "object": object}
    options: dict[str, Any] = {key: str(choice) for key, choice in choices.items() if choice is not None}
    options |= {"up": up, "scale": scale, "color": None if color is None else rgba(color, "color")}
    options |= {"max_file_size": max_file_size, "max_triangles": max_triangles, "max_texture_size": max_texture_size}
    reading = options | {"allow_dir": allow_dir, "threads": threads}

    model = Model.__new__(Model)
    model._options = options
    if isinstance(file, str | os.PathLike):
        if name is not None or files is not None:
            raise ValueError("name and files go with the contents of a file, not with a path")
        os.stat(file)
        model._twin = _native.Model.open(file, reading)
        paths = [os.path.abspath(file), *sorted(map(str, model._twin.companion_files))]
        model._origin = OnDisk(paths[0], {path: _stamp(path) for path in paths})
    else:
        companions = [(key, bytes(contents)) for key, contents in (files or {}).items()]
        model._origin = InMemory(name or _name_of(file), _contents_of(file), companions)
        model._twin = _native.Model.from_memory(*model._origin, reading)
    warn(model._twin.warnings)
    return model


def _name_of(file: Any) -> str:
    name = getattr(file, "name", None)
    return os.path.basename(name) if isinstance(name, str) else "model"


def _contents_of(file: Any) -> bytes:
    contents = file.read() if hasattr(file, "read") else file
    if not isinstance(contents, bytes | bytearray | memoryview):
        raise TypeError(f"a model is read from a path, bytes or a file in binary mode, not {type(file).__name__}")
    return bytes(contents)


def _stamp(path: str) -> tuple[int, int] | None:
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


def _read_all(origin: OnDisk) -> InMemory:
    folder = os.path.realpath(os.path.dirname(origin.path))
    contents = {}
    for path in origin.stamps:
        with open(path, "rb") as file:
            contents[path] = file.read()
    own = contents.pop(origin.path)
    companions = [(os.path.relpath(path, folder), companion) for path, companion in contents.items()]
    return InMemory(os.path.basename(origin.path), own, companions)
