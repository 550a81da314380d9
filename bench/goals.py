"""Measures the goals beyond the five scenes: threads, looks, a thumbnail, loading and growth."""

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
from dataclasses import dataclass
from pathlib import Path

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


def thumbnail(rastrum: str, rounds: int) -> Iterator[Row]:
    ours: Command = [rastrum, "render", BUNNY, "--size=512x512", "-o", workspace() / "thumbnail-rastrum.png"]
    f3d: Command = ["f3d", BUNNY, "--resolution=512,512", f"--output={workspace() / 'thumbnail-f3d.png'}"]
    yield Row("thumbnail: speed against f3d's", in_turns(process_seconds, ours, f3d, rounds)[2], least=20)
    yield Row("thumbnail: peak megabytes", statistics.median(peak_megabytes(ours) for _ in range(rounds)), most=40)


def loading(rastrum: str, rounds: int) -> Iterator[Row]:
    scene = SCENES["crowd"]()
    crowd = written("crowd", scene)
    ratio = in_turns(process_seconds, [rastrum, "info", crowd], ["assimp", "info", crowd, "-r"], rounds)[2]
    yield Row("crowd: loading speed against assimp's", ratio, least=8)
    yield Row("crowd: peak megabytes", peak_megabytes(our_frames(rastrum, "crowd", scene)), most=350)


def many_triangles(times: int, _folder: Path) -> Command:
    return [written(f"torus{times}", Scene([Part(*torus(400 * times, 250))], eye=(0, 0, 3)))]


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
    kinds = {"triangles": many_triangles, "pixels": many_pixels, "nodes": many_nodes, "files": many_files}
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
            yield Row(f"ten times the {kind}: memory", in_turns(peak_megabytes, usual, tenfold, 1)[2], most=11)


GROUPS: dict[str, Callable[[str, int], Iterator[Row]]] = {
    group.__name__: group for group in (threads, looks, thumbnail, loading, growth)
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
