"""Runs rastrum and llvmpipe on a scene, and times commands in turns."""

import hashlib
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from peer_dump import SHADERS
from physical import STUDIO
from scenes import Scene

HERE = Path(__file__).parent
ALL_CORES = len(os.sched_getaffinity(0))

Command = Sequence[str | Path]


def workspace() -> Path:
    """A scratch folder that holds the built peer and the written scenes until their sources change."""
    sources = [HERE / name for name in ("scenes.py", "physical.py", "peer_dump.py", "peer.c")]
    sources += [*sorted(SHADERS.iterdir()), STUDIO]
    version = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:10]
    folder = Path(tempfile.gettempdir()) / f"rastrum-bench-{version}"
    folder.mkdir(exist_ok=True)
    if not (folder / "peer").exists():
        subprocess.run(["cc", "-O2", "-o", folder / "peer", HERE / "peer.c", "-ldl", "-lm"], check=True)
    return folder


def written(name: str, scene: Scene) -> Path:
    """The scene's model file."""
    stem = workspace() / name
    if not stem.with_suffix(".peer").exists():
        scene.write(stem)
    return stem.with_suffix(scene.SUFFIX)


def our_frames(rastrum: str, name: str, scene: Scene, *flags: str | Path) -> Command:
    return [rastrum, "bench", written(name, scene), *scene.flags(), f"--frames={scene.frames}", "--json", *flags]


def llvmpipe_frames(name: str, scene: Scene) -> Command:
    """Its last word is where the last frame is saved."""
    dump = written(name, scene).with_suffix(".peer")
    return [workspace() / "peer", "llvmpipe", dump, str(scene.frames), workspace() / f"{name}-llvmpipe.ppm"]


def frame_milliseconds(command: Command, cores: int = ALL_CORES) -> float:
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    threads = {"LP_NUM_THREADS": str(cores if cores > 1 else 0)}
    done = subprocess.run(
        command,
        stdout=subprocess.PIPE,
        check=True,
        env=os.environ | threads,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    return float(json.loads(done.stdout)["ms_per_frame"])


def process_seconds(command: Command) -> float:
    # A virtual machine hands its free memory back to the host, so a first run would time the host's page faults too.
    subprocess.run(command, capture_output=True, check=True)
    start = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True)
    return time.perf_counter() - start


def in_turns(
    cost: Callable[[Command], float], first: Command, second: Command, rounds: int
) -> tuple[float, float, float]:
    """The median cost of each, and the median ratio of the second's to the first's."""
    costs = [(cost(first), cost(second)) for _ in range(rounds)]
    firsts, seconds = zip(*costs, strict=True)
    return statistics.median(firsts), statistics.median(seconds), statistics.median(b / a for a, b in costs)
