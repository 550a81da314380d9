"""Measures the goals beyond the five scenes: threads, looks, thumbnails, occlusion, loading and growth."""

import argparse
import base64
import json
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import large

from scenes import BUNNY, SCENES, Part, Scene, torus
from timing import (
    Command,
    frame_milliseconds,
    in_turns,
    llvmpipe_frames,
    our_frames,
    process_seconds,
    workspace,
    written,
)

USUAL_INSTANCES = 6_400


@dataclass
class Row:
    work: str
    found: float
    least: float | None = None
    most: float | None = None

    def is_met(self) -> bool:
        return (self.least is None or self.found >= self.least) and (self.most is None or self.found <= self.most)

    def __str__(self) -> str:
        goal = f"at most {self.most:g}" if self.least is None else f"at least {self.least:g}"
        return f"| {self.work} | {self.found:.2f} | {goal}{'' if self.is_met() else ', MISSED'} |"


def peak_megabytes(command: Command) -> float:
    # A child of this process would start with Python's own peak.
    done = subprocess.run(["/usr/bin/time", "--format=%M", *command], capture_output=True, check=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def threads(rastrum: str, rounds: int) -> Iterator[Row]:
    for name in ("bunny", "crowd", "hall", "veils"):
        scene = SCENES[name]()
        two, one = (our_frames(rastrum, name, scene, f"--threads={count}") for count in (2, 1))
        yield Row(f"{name}: two threads' speed against one's", in_turns(frame_milliseconds, two, one, rounds)[2], 1.7)


def looks(rastrum: str, rounds: int) -> Iterator[Row]:
    scene = SCENES["hall"]()

    def hall(look: str) -> Command:
        return our_frames(rastrum, "hall", scene, f"--look={look}")

    ratio = in_turns(frame_milliseconds, hall("voodoo"), llvmpipe_frames("hall", scene), rounds)[2]
    yield Row("hall: voodoo's speed against llvmpipe's", ratio, least=4)
    for look in ("irobot", "flythrough", "jaguar", "spotlight", "voodoo"):
        ratio = in_turns(frame_milliseconds, hall("modern"), hall(look), rounds)[2]
        yield Row(f"hall: {look}'s time against modern's", ratio, most=1.5)


@contextmanager
def large_model(name: str) -> Iterator[Path]:
    """One of large.py's models, which is too large to leave behind."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / name
        large.MODELS[name](path)
        yield path


def thumbnail_rows(rastrum: str, rounds: int, model: Path, speed: float, megabytes: float) -> Iterator[Row]:
    ours: Command = [rastrum, "render", model, "--size=512x512", "-o", workspace() / "thumbnail-rastrum.png"]
    f3d: Command = ["f3d", model, "--resolution=512,512", f"--output={workspace() / 'thumbnail-f3d.png'}"]
    yield Row(f"{model.name}: speed against f3d's", in_turns(process_seconds, ours, f3d, rounds)[2], least=speed)
    peak = statistics.median(peak_megabytes(ours) for _ in range(rounds))
    yield Row(f"{model.name}: peak megabytes", peak, most=megabytes)


def thumbnail(rastrum: str, rounds: int) -> Iterator[Row]:
    yield from thumbnail_rows(rastrum, rounds, BUNNY, speed=15, megabytes=45)


def large_files(rastrum: str, rounds: int) -> Iterator[Row]:
    goals = [("print.stl", 5, 450), ("scan.ply", 12, 400), ("warren.glb", 15, 250), ("maps.glb", 10, 150)]
    for name, speed, megabytes in goals:
        with large_model(name) as model:
            yield from thumbnail_rows(rastrum, rounds, model, speed, megabytes)


def occlusion(rastrum: str, rounds: int) -> Iterator[Row]:
    def frame(model: Path) -> Command:
        # More frames would turn the model, and show its other faces.
        return [rastrum, "bench", model, "--size=1920x1080", *large.WARREN_CAMERA, "--frames=1", "--json"]

    with large_model("warren-faces.glb") as faces, large_model("warren.glb") as whole:
        ratio = in_turns(frame_milliseconds, frame(faces), frame(whole), rounds)[2]
    yield Row("warren.glb: time against its three nearest faces'", ratio, most=1.5)


def loading(rastrum: str, rounds: int) -> Iterator[Row]:
    scene = SCENES["crowd"]()
    crowd = written("crowd", scene)
    ratio = in_turns(process_seconds, [rastrum, "info", crowd], ["assimp", "info", crowd, "-r"], rounds)[2]
    yield Row("crowd: loading speed against assimp's", ratio, least=8)
    yield Row("crowd: peak megabytes", peak_megabytes(our_frames(rastrum, "crowd", scene)), most=350)


def many_triangles(times: int, _folder: Path) -> Command:
    return [written(f"torus{times}", Scene([Part(*torus(400 * times, 250))], eye=(0, 0, 3)))]


def many_facets(times: int, folder: Path) -> Command:
    large.write_print(folder / "print.stl", triangles=500_000 * times)
    return [folder / "print.stl", "--size=512x512"]


def many_points(times: int, folder: Path) -> Command:
    large.write_scan(folder / "scan.ply", points=1_000_000 * times)
    return [folder / "scan.ply", "--size=512x512"]


def many_instances(times: int, folder: Path) -> Command:
    large.write_parts(folder / "parts.glb", instances=USUAL_INSTANCES * times)
    return [folder / "parts.glb", "--size=512x512"]


def many_texels(times: int, folder: Path) -> Command:
    large.write_maps(folder / "maps.glb", side=round(1024 * times**0.5))
    return [folder / "maps.glb", "--size=512x512"]


def many_pixels(times: int, _folder: Path) -> Command:
    return [BUNNY, f"--size={round(1500 * times**0.5)}x{round(1000 * times**0.5)}"]


def many_nodes(times: int, folder: Path) -> Command:
    count, corners = 20_000 * times, struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)
    gltf = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": list(range(count))}],
        "nodes": [{"mesh": 0, "translation": [at % 100, at // 100 % 100, at // 10_000]} for at in range(count)],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(corners)}],
        "buffers": [{"byteLength": len(corners), "uri": f"data:;base64,{base64.b64encode(corners).decode()}"}],
    }
    (folder / "nodes.gltf").write_text(json.dumps(gltf))
    return [folder / "nodes.gltf"]


def many_files(times: int, folder: Path) -> Command:
    for number in range(20 * times):
        shutil.copy(BUNNY.with_name("horse.3ds"), folder / f"{number}.3ds")
    return [folder, "--size=256x256"]


def growth(rastrum: str, rounds: int) -> Iterator[Row]:
    kinds = {
        "triangles": many_triangles,
        "facets of an STL": many_facets,
        "points": many_points,
        "instances": many_instances,
        "texels": many_texels,
        "pixels": many_pixels,
        "nodes": many_nodes,
        "files": many_files,
    }
    for kind, inputs in kinds.items():
        with tempfile.TemporaryDirectory() as scratch:
            usual, tenfold = (
                [
                    rastrum,
                    "render",
                    *inputs(times, Path(tempfile.mkdtemp(dir=scratch))),
                    "-o",
                    f"{scratch}/{{name}}.png",
                ]
                for times in (1, 10)
            )
            yield Row(f"ten times the {kind}: time", in_turns(process_seconds, usual, tenfold, rounds)[2], most=11)
            usual_peak, tenfold_peak, ratio = in_turns(peak_megabytes, usual, tenfold, 1)
            yield Row(f"ten times the {kind}: memory", ratio, most=11)
            if inputs is many_instances:
                each = (tenfold_peak - usual_peak) * 1e6 / (9 * USUAL_INSTANCES)
                yield Row("each further instance: bytes", each, most=500)


GROUPS: dict[str, Callable[[str, int], Iterator[Row]]] = {
    group.__name__: group for group in (threads, looks, thumbnail, large_files, occlusion, loading, growth)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rastrum", help="the release binary")
    parser.add_argument("--only", action="append", choices=GROUPS, help="only these rows; may be repeated")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    print("| work | found | goal |\n| --- | --- | --- |")
    all_met = True
    for name in args.only or GROUPS:
        for row in GROUPS[name](args.rastrum, args.rounds):
            print(row, flush=True)
            all_met &= row.is_met()
    return int(not all_met)


if __name__ == "__main__":
    sys.exit(main())
