"""Colour and depth through Python, against pyrender on EGL and pybullet's TinyRenderer. Exits with 1 on a missed goal.

The same script drives pyrender and `rastrum.pyrender`, and their pictures must agree. Each renderer has all the cores.
"""

import importlib
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rastrum

trimesh: Any = importlib.import_module("trimesh")

BUNNY = "/usr/share/glmark2/models/bunny.obj"
FOV = 45.0
EYE = (0.0, 0.0, 3.2)
COLOR = (0.8, 0.5, 0.3, 1.0)
# How many different frames a scene has, how often each renderer is timed, and for about how many seconds.
STEPS = 16
ROUNDS = 9
ROUND_SECONDS = 0.3

Draw = Callable[[int], tuple[NDArray[Any], NDArray[Any]]]
"""Moves a scene to a step, and returns its colour and its depth."""


@dataclass(frozen=True)
class Stage:
    """Objects that each have a mesh of their own, and their poses, of the shape (steps, objects, 4, 4)."""

    meshes: list[Any]
    poses: NDArray[np.float64]
    size: tuple[int, int]


def turned(angle: float, position: Any) -> Any:
    return trimesh.transformations.compose_matrix(angles=(0, angle, 0), translate=position)


def bunny() -> Stage:
    poses = [[turned(0.1 * step, (0, 0, 0))] for step in range(STEPS)]
    return Stage([trimesh.load(BUNNY, force="mesh")], np.array(poses), (640, 480))


def fifty_objects() -> Stage:
    random = np.random.default_rng(1)
    starts = random.uniform(-1, 1, (50, 3)) * (1, 1, 0.5)
    speeds = random.uniform(-0.01, 0.01, (50, 3))
    poses = [[turned(0.1 * step, position) for position in starts + step * speeds] for step in range(STEPS)]
    return Stage([trimesh.creation.icosphere(2, 0.15) for _ in starts], np.array(poses), (128, 128))


def through_pyrender(module_name: str, stage: Stage) -> Draw:
    pyrender = importlib.import_module(module_name)
    scene = pyrender.Scene(ambient_light=[0.1, 0.1, 0.1])
    material = pyrender.MetallicRoughnessMaterial(baseColorFactor=COLOR, metallicFactor=0.0, roughnessFactor=0.6)
    nodes = [scene.add(pyrender.Mesh.from_trimesh(mesh, material)) for mesh in stage.meshes]
    scene.add(pyrender.PerspectiveCamera(np.radians(FOV)), pose=turned(0, EYE))
    scene.add(pyrender.DirectionalLight(intensity=2.5))
    renderer = pyrender.OffscreenRenderer(*stage.size)

    def draw(step: int) -> tuple[NDArray[Any], NDArray[Any]]:
        for node, pose in zip(nodes, stage.poses[step], strict=True):
            scene.set_pose(node, pose)
        color, depth = renderer.render(scene)
        return color, depth

    return draw


def through_rastrum(stage: Stage, **options: Any) -> Draw:
    scene = rastrum.Scene()
    material = rastrum.Material(COLOR, roughness=0.6, double_sided=False)
    nodes = [scene.add(rastrum.Mesh(mesh.vertices, mesh.faces, material=material)) for mesh in stage.meshes]
    camera = rastrum.Camera(EYE, (0, 0, 0), fov=FOV)

    def draw(step: int) -> tuple[NDArray[Any], NDArray[Any]]:
        for node, pose in zip(nodes, stage.poses[step], strict=True):
            node.pose = pose
        frame = rastrum.render(scene, camera=camera, size=stage.size, outputs=("color", "depth"), **options)
        return frame.color, frame.depth

    return draw


def through_pybullet(stage: Stage) -> Draw:
    bullet = importlib.import_module("pybullet")
    bullet.connect(bullet.DIRECT)
    bodies = []
    for mesh in stage.meshes:
        arrays = {"vertices": mesh.vertices, "indices": mesh.faces.ravel(), "normals": mesh.vertex_normals}
        lists = {name: array.tolist() for name, array in arrays.items()}
        shape = bullet.createVisualShape(bullet.GEOM_MESH, rgbaColor=COLOR, **lists)
        bodies.append(bullet.createMultiBody(baseVisualShapeIndex=shape))
    width, height = stage.size
    view = bullet.computeViewMatrix(EYE, (0, 0, 0), (0, 1, 0))
    projection = bullet.computeProjectionMatrixFOV(FOV, width / height, 0.05, 100)
    to_quaternion = trimesh.transformations.quaternion_from_matrix
    placements = [[(list(pose[:3, 3]), list(np.roll(to_quaternion(pose), -1))) for pose in at] for at in stage.poses]

    def draw(step: int) -> tuple[NDArray[Any], NDArray[Any]]:
        for body, placement in zip(bodies, placements[step], strict=True):
            bullet.resetBasePositionAndOrientation(body, *placement)
        _, _, color, depth, _ = bullet.getCameraImage(
            width, height, view, projection, renderer=bullet.ER_TINY_RENDERER, flags=bullet.ER_NO_SEGMENTATION_MASK
        )
        # Its depth is OpenGL's, which is 1 where nothing is.
        return color, np.reshape(depth, (height, width)) < 1

    return draw


def seconds_per_frame(renderers: dict[str, Draw]) -> dict[str, float]:
    """The median for each. They take turns, since a machine's speed drifts, and they must cover the same pixels."""
    masks = [draw(0)[1] > 0 for draw in renderers.values()]
    for name, mask in zip(renderers, masks, strict=True):
        if (mask != masks[0]).mean() > 0.05 or mask.mean() < 0.1:
            sys.exit(f"{name} draws another picture")
    gap = np.abs(renderers["pyrender"](0)[0].astype(int) - renderers["rastrum.pyrender"](0)[0]).mean()
    if gap > 3:
        sys.exit(f"rastrum.pyrender's colours are {gap:.1f} levels from pyrender's")

    times: dict[str, list[float]] = {name: [] for name in renderers}
    for _ in range(ROUNDS):
        for name, draw in renderers.items():
            start = time.perf_counter()
            frames = 0
            while time.perf_counter() - start < ROUND_SECONDS:
                draw(frames % STEPS)
                frames += 1
            times[name].append((time.perf_counter() - start) / frames)
    return {name: statistics.median(rounds) for name, rounds in times.items()}


def renderers_of(stage: Stage) -> dict[str, Draw]:
    return {
        "pyrender": through_pyrender("pyrender", stage),
        "rastrum.pyrender": through_pyrender("rastrum.pyrender", stage),
        "rastrum, one light with MSAA": through_rastrum(stage, light=EYE),
        "rastrum, one light": through_rastrum(stage, light=EYE, antialias=False),
        "rastrum, default quality": through_rastrum(stage),
    }


def import_ratio() -> float:
    """The time that importing Rastrum takes after NumPy, over NumPy's own."""
    script = (
        "from time import perf_counter as now; start = now(); import numpy; middle = now(); import rastrum; "
        "print((now() - middle) / (middle - start))"
    )
    return statistics.median(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(21))


def resident_bytes() -> int:
    return 4096 * int(Path("/proc/self/statm").read_text().split()[1])


def memory_ratio(add_draw_and_remove: Callable[[Any], None]) -> float:
    """The resident memory after 10,000 frames, over that after the first 1,000."""
    mesh = trimesh.creation.icosphere(3)
    resident = []
    for frames in (1_000, 9_000):
        for _ in range(frames):
            add_draw_and_remove(mesh)
        resident.append(resident_bytes())
    return resident[1] / resident[0]


def churn_in_rastrum() -> Callable[[Any], None]:
    scene = rastrum.Scene()

    def add_draw_and_remove(mesh: Any) -> None:
        node = scene.add(mesh)
        rastrum.render(scene, size=64)
        node.remove()

    return add_draw_and_remove


def churn_in_pyrender() -> Callable[[Any], None]:
    pyrender = importlib.import_module("rastrum.pyrender")
    scene = pyrender.Scene()
    scene.add(pyrender.PerspectiveCamera(1.0), pose=turned(0, EYE))
    renderer = pyrender.OffscreenRenderer(64, 64)

    def add_draw_and_remove(mesh: Any) -> None:
        node = scene.add(pyrender.Mesh.from_trimesh(mesh))
        renderer.render(scene)
        scene.remove_node(node)

    return add_draw_and_remove


def row(name: str, found: float, least: float = 0.0, most: float = float("inf")) -> bool:
    """Prints a row, and says whether it meets its goal."""
    goal = f"at least {least:g}" if least else f"at most {most:g}" if most < float("inf") else ""
    is_met = least <= found <= most
    print(f"| {name} | {found:.3g} | {goal} |{'' if is_met else ' MISSED'}", flush=True)
    return is_met


def speed_rows(name: str, stage: Stage, goal: float) -> list[bool]:
    """Only one of pyrender's renderers lives at a time, since deleting one closes the display for all."""
    renderers = renderers_of(stage)
    if len(stage.meshes) > 1:
        renderers["TinyRenderer"] = through_pybullet(stage)
    seconds = seconds_per_frame(renderers)

    met = [row(f"{name}: pyrender's milliseconds", 1000 * seconds["pyrender"])]
    for ours in (it for it in seconds if it.startswith("rastrum")):
        # The goals are for pictures like the peer's. The default quality has far more in it.
        least = goal if ours in ("rastrum.pyrender", "rastrum, one light with MSAA") else 0
        met.append(row(f"{name}: {ours}, times pyrender's speed", seconds["pyrender"] / seconds[ours], least))
    if "TinyRenderer" in seconds:
        speed = seconds["TinyRenderer"] / seconds["rastrum, one light"]
        met.append(row(f"{name}: rastrum, one light, times TinyRenderer's speed", speed, 8))
    return met


def main() -> int:
    print("| measure | found | goal |\n| --- | --- | --- |")
    # Memory comes first, before the other renderers have added theirs.
    met = [
        row("memory after 10,000 meshes, over 1,000", memory_ratio(churn_in_rastrum()), most=1.02),
        row("the same through rastrum.pyrender", memory_ratio(churn_in_pyrender()), most=1.02),
        row("import rastrum, over import numpy", import_ratio(), most=0.2),
    ]
    met += speed_rows("the bunny", bunny(), 15)
    met += speed_rows("50 objects", fifty_objects(), 50)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
