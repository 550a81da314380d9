"""Drawing one view of anything, or many."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rastrum import _native, _trimesh
from rastrum._arrays import whole_number
from rastrum._calibration import Calibration
from rastrum._camera import Camera
from rastrum._frame import Frame, Frames
from rastrum._mesh import Mesh
from rastrum._model import Model
from rastrum._node import Node
from rastrum._options import Options, native_options
from rastrum._scene import Scene, content_of
from rastrum._warnings import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

Output: TypeAlias = Literal["color", "depth", "normals", "ids"]
AnyCamera: TypeAlias = Camera | Node | str | None

ALL_OUTPUTS: tuple[Output, ...] = ("color", "depth", "normals", "ids")
# The shape of one pixel, and its type.
LAYOUTS: dict[str, tuple[tuple[int, ...], type]] = {
    "color": ((4,), np.uint8),
    "depth": ((), np.float32),
    "normals": ((3,), np.float32),
    "ids": ((), np.uint32),
}
FRAMING_OPTIONS = {"view", "azimuth", "elevation"}
MAX_THREADS = 1024
# Python can act on Ctrl-C only between native calls, so each draws for about this many seconds.
SECONDS_PER_CALL = 0.1
# How much farther than it must an orbit stays, to leave a border.
ORBIT_MARGIN = 1.05


def render(
    source: Any,
    faces: ArrayLike | None = None,
    *,
    camera: AnyCamera = None,
    outputs: Output | Iterable[Output] = ALL_OUTPUTS,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Frame:
    """Draws a picture, and warns if it is blank.

    Args:
        source: A path, the contents of a file, a `Model`, a `Scene`, a `Mesh`, a trimesh mesh, point cloud or scene,
            or vertices. To draw something more than once, make a `Model` or a `Scene` of it first.
        faces: The faces that go with vertices.
        camera: A `Camera`, the `Node` of one, or the name of one of a file's. Unset: the scene's or the file's first,
            or else a view that frames the model.
        outputs: Which of "color", "depth", "normals" and "ids" are drawn. Fewer are faster.
        threads: The most threads to draw with. Unset: one for each core. The picture is the same with any number.
        options: See `Options`.

    Raises:
        FileNotFoundError: If there is nothing at the path.
        InputError: If the file is malformed, empty or over a limit.
        ValueError: If an argument has the wrong shape, or is out of range.
    """
    if isinstance(faces, Camera | Node):
        faces, camera = None, faces
    drawable = _drawable(source if faces is None else Mesh(source, faces))
    frames, warnings = draw_quietly(drawable, [camera], outputs, threads, options)
    warn(warnings)
    return frames[0]


def render_views(
    source: Any,
    cameras: Iterable[AnyCamera],
    *,
    outputs: Output | Iterable[Output] = ALL_OUTPUTS,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Frames:
    """Draws a picture with each of `cameras`, spread over the cores. The other arguments are those of `render`."""
    cameras = list(cameras)
    if not cameras:
        raise ValueError("there must be at least one camera")
    frames, warnings = draw_quietly(_drawable(source), cameras, outputs, threads, options)
    warn(warnings)
    return frames


def orbit(
    source: Model | Scene, count: int, *, elevation: float | Sequence[float] = 20.0, fov: float = 40.0
) -> list[Camera]:
    """Cameras at even steps around a model, from its front, at one distance from which each sees all of it.

    Args:
        source: What they look at.
        count: How many there are.
        elevation: Their angle above the horizon in degrees, or several that they take in turns.
        fov: Their vertical field of view in degrees. A picture that is taller than wide may cut the model's sides.
    """
    count = whole_number(count, "count", 1, 2**24)
    if not 0 < fov < 180:
        raise ValueError("the field of view must be between 0 and 180 degrees")
    bounds = _drawable(source).bounds()
    if bounds is None:
        raise ValueError("there is nothing to go around")
    centre = bounds.mean(axis=0)
    radius = math.dist(*bounds) / 2 or 1.0
    distance = ORBIT_MARGIN * radius / math.sin(math.radians(fov / 2))

    cameras = []
    for index, pitch in enumerate(np.radians(np.resize(elevation, count))):
        yaw = math.tau * index / count
        ahead = np.array([math.sin(yaw), 0.0, math.cos(yaw)])
        back = math.cos(pitch) * ahead + [0.0, math.sin(pitch), 0.0]
        up = -math.sin(pitch) * ahead + [0.0, math.cos(pitch), 0.0]
        cameras.append(Camera(centre + distance * back, centre, up, fov=fov))
    return cameras


def _drawable(source: Any) -> Model | Scene:
    if isinstance(source, Model | Scene):
        return source
    if isinstance(source, np.ndarray):
        source = Mesh(source)
    scene = Scene()
    if _trimesh.is_instance(source, "Scene"):
        for name, mesh, pose in _trimesh.placed_meshes(source):
            scene.add(mesh, pose, name=name)
        return scene
    content = content_of(source)
    if isinstance(content, Model):
        return content
    if not isinstance(content, Mesh):
        raise TypeError(f"there is nothing to draw in {source!r}")
    scene.add(content)
    return scene


def draw_quietly(
    source: Model | Scene,
    cameras: Sequence[AnyCamera],
    outputs: str | Iterable[str],
    threads: int | None,
    options: Mapping[str, Any],
) -> tuple[Frames, list[str]]:
    """Returns the warnings, and does not issue them."""
    names = [outputs] if isinstance(outputs, str) else list(outputs)
    if not names or not LAYOUTS.keys() >= set(names):
        raise ValueError(f"outputs must be one or more of {', '.join(LAYOUTS)}, not {names}")
    threads = whole_number(threads or 0, "threads", 0, MAX_THREADS)
    shared = native_options(options)
    views = [_with_camera(shared, source, camera) for camera in cameras]
    settings = [_native.Settings(view) for view in views]

    sizes = {
        view.get("size") or tuple(_native.picture_size(source._twin, it))
        for view, it in zip(views, settings, strict=True)
    }
    if len(sizes) > 1:
        raise ValueError(f"the views of one call must have one size, not {sorted(sizes)}")
    width, height = sizes.pop()
    arrays = {name: np.empty((len(views), height, width, *LAYOUTS[name][0]), LAYOUTS[name][1]) for name in names}
    warnings = _fill(arrays, source._twin, settings, threads)

    calibrations = []
    for view, view_settings in zip(views, settings, strict=True):
        calibrations.append(Calibration(None if _is_placed(view) else source._twin, view_settings, (width, height)))
    return Frames(arrays, calibrations), warnings


def _with_camera(options: dict[str, Any], source: Model | Scene, camera: AnyCamera) -> dict[str, Any]:
    is_framed = not FRAMING_OPTIONS.isdisjoint(options)
    if camera is None and isinstance(source, Scene) and source._graph.cameras and not is_framed:
        camera = Node(source._graph, next(iter(source._graph.cameras)))
    if camera is None:
        return options
    if isinstance(camera, Node):
        content = camera.content
        if not (isinstance(content, Camera) and isinstance(source, Scene) and camera in source):
            raise ValueError("the node must hold a camera, in the scene that is drawn")
        camera = content._at(camera.world_pose(options.get("time", 0.0)))
    if not isinstance(camera, Camera | str):
        raise TypeError(f"a camera must be a rastrum.Camera, its node or a name, not {type(camera).__name__}")

    if is_framed and (isinstance(camera, str) or not {"eye", "_pose"}.isdisjoint(camera._placement)):
        raise ValueError("view, azimuth and elevation place the camera, so they cannot go with one that has a place")
    if isinstance(camera, str):
        return options | {"_camera": camera}
    if camera._size is not None and options.get("size", camera._size) != camera._size:
        raise ValueError(f"the camera was calibrated for the size {camera._size}, not {options['size']}")
    return {"size": camera._size} | options | camera._placement | camera._lens


def _is_placed(view: dict[str, Any]) -> bool:
    """Whether the options alone give the camera, whatever is drawn."""
    if view.get("native") or view.get("orthographic") or view.get("turn"):
        return False
    return "_pose" in view or ("eye" in view and "target" in view)


def _fill(
    arrays: dict[str, NDArray[Any]],
    source: _native.Scene | _native.Model,
    settings: list[_native.Settings],
    threads: int,
) -> list[str]:
    """Draws the views in as few calls as leave Ctrl-C working, and returns the warnings."""
    least = 1 if len(settings) == 1 else _native.thread_count(threads)
    warnings = []
    done, batch = 0, least
    while done < len(settings):
        part = slice(done, done + batch)
        color, depth, normals, ids = (arrays[name][part] if name in arrays else None for name in ALL_OUTPUTS)
        start = time.perf_counter()
        warnings += _native.draw(source, settings[part], (color, depth, normals, ids), threads)
        done += batch
        batch = 2 * batch if time.perf_counter() - start < SECONDS_PER_CALL / 2 else max(least, batch // 2)
    return warnings
