"""The five scenes on one thread: WebAssembly in Node against native SSE4, and the module's size.

It exits with 1 if a goal is missed. Node's time includes the copy of each picture out of the module. The last
frames must be the same bytes.
"""

import gzip
import json
import sys

from scenes import SCENES, Scene
from timing import HERE, frame_milliseconds, in_turns, our_frames, workspace, written

GOAL = 2.5
MAX_GZIPPED_BYTES = 1_500_000
ROUNDS = 3


def options_of(scene: Scene) -> dict[str, object]:
    """The scene's flags as the package takes them, with the digits that the program is given."""
    flags = dict(flag.removeprefix("--").split("=") for flag in scene.flags())
    options: dict[str, object] = {"size": scene.size, "antialias": flags["aa"] == "on"}
    options |= {name: flags[name] for name in ("cull", "background", "filter", "shading")}
    options |= {name: float(flags[name]) for name in ("fov", "near", "far", "ambient")}
    options |= {name: [float(part) for part in flags[name].split(",")] for name in ("eye", "target", "light")}
    return options


def main(rastrum: str) -> int:
    print("| scene | native ms | WebAssembly ms | ratio | goal |\n| --- | --- | --- | --- | --- |")
    missed = False
    for name, make_scene in SCENES.items():
        scene = make_scene()
        pictures = [workspace() / f"{name}-{platform}.png" for platform in ("native", "web")]
        native = our_frames(rastrum, name, scene, "--simd=sse4", "--threads=1", "-o", pictures[0])
        arguments = [written(name, scene), str(scene.frames), json.dumps(options_of(scene)), pictures[1]]
        node = ["node", str(HERE.parent / "web/bench/frames.mjs"), *map(str, arguments)]
        native_ms, node_ms, ratio = in_turns(lambda command: frame_milliseconds(command, cores=1), native, node, ROUNDS)
        if pictures[0].read_bytes() != pictures[1].read_bytes():
            sys.exit(f"{name}: the two pictures differ")
        missed |= ratio > GOAL
        verdict = " MISSED" if ratio > GOAL else ""
        print(f"| {name} | {native_ms:.1f} | {node_ms:.1f} | {ratio:.2f} | at most {GOAL} |{verdict}", flush=True)
    gzipped = len(gzip.compress((HERE.parent / "web/dist/rastrum.wasm").read_bytes()))
    verdict = " MISSED" if gzipped > MAX_GZIPPED_BYTES else ""
    print(f"\nThe module is {gzipped:,} bytes gzipped; the goal is at most {MAX_GZIPPED_BYTES:,}.{verdict}")
    return int(missed or gzipped > MAX_GZIPPED_BYTES)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
