"""Times rastrum beside Mesa's llvmpipe on the same scenes, in turns, and checks that both drew the same picture."""

import argparse
import hashlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from scenes import SCENES, Scene

HERE = Path(__file__).parent


def workspace() -> Path:
    """A scratch folder that holds the built peer and the written scenes until their sources change."""
    version = hashlib.sha256((HERE / "scenes.py").read_bytes() + (HERE / "peer.c").read_bytes()).hexdigest()[:10]
    folder = Path(tempfile.gettempdir()) / f"rastrum-bench-{version}"
    folder.mkdir(exist_ok=True)
    if not (folder / "peer").exists():
        subprocess.run(["cc", "-O2", "-o", folder / "peer", HERE / "peer.c", "-ldl", "-lm"], check=True)
    return folder


def milliseconds(command: Sequence[str | Path], cores: int) -> float:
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


def psnr(first: Path, second: Path) -> float:
    a, b = (np.asarray(Image.open(path).convert("RGB"), float) for path in (first, second))
    return float(10 * np.log10(255**2 / max(((a - b) ** 2).mean(), 1e-6))) if a.shape == b.shape else 0.0


def measure(rastrum: str, name: str, scene: Scene, cores: int, rounds: int, extra: list[str]) -> tuple[float, bool]:
    """Prints one table row; returns the median speed ratio and whether the pictures agree."""
    stem = workspace() / name
    if not stem.with_suffix(".peer").exists():
        scene.write(stem)
    ours_picture, peer_picture = Path(f"{stem}-rastrum.png"), Path(f"{stem}-llvmpipe.ppm")
    ours_picture.unlink(missing_ok=True)
    flags = [*scene.flags(), f"--frames={scene.frames}", f"--threads={cores}", "--json"]
    ours: list[str | Path] = [rastrum, "bench", stem.with_suffix(".obj"), *flags, "-o", ours_picture, *extra]
    peer: list[str | Path] = [
        stem.parent / "peer",
        "llvmpipe",
        stem.with_suffix(".peer"),
        str(scene.frames),
        peer_picture,
    ]
    times = [(milliseconds(ours, cores), milliseconds(peer, cores)) for _ in range(rounds)]
    ratio = statistics.median(theirs / mine for mine, theirs in times)
    mine, theirs = (statistics.median(column) for column in zip(*times, strict=True))
    agreement = psnr(ours_picture, peer_picture)
    same = agreement >= scene.least_psnr
    verdict = f"{agreement:.1f} dB{'' if same else ', DIFFERS'}"
    print(f"| {name} | {mine:.3f} | {theirs:.3f} | {ratio:.2f}x | {verdict} |", flush=True)
    return ratio, same


def main(scenes: Mapping[str, Callable[[], Scene]]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rastrum", help="the release binary")
    parser.add_argument("--scene", action="append", choices=scenes, help="only this scene; may be repeated")
    parser.add_argument("--cores", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--simd", help="passed on to rastrum")
    parser.add_argument("--least", type=float, default=0, help="fail if any ratio is lower")
    parser.add_argument("--mean", type=float, default=0, help="fail if the geometric mean is lower")
    args = parser.parse_args()
    extra = [f"--simd={args.simd}"] if args.simd else []
    print("| scene | rastrum ms | llvmpipe ms | ratio | picture |\n| --- | --- | --- | --- | --- |")
    rows = [
        measure(args.rastrum, name, scenes[name](), args.cores, args.rounds, extra) for name in args.scene or scenes
    ]
    ratios, same = zip(*rows, strict=True)
    mean = statistics.geometric_mean(ratios)
    print(f"\nPictures are in {workspace()}")
    agreeing = f"{sum(same)} of {len(same)} pictures agree"
    print(f"{args.cores} core(s): geometric mean {mean:.2f}x, least {min(ratios):.2f}x, {agreeing}")
    return int(not all(same) or min(ratios) < args.least or mean < args.mean)


if __name__ == "__main__":
    sys.exit(main(SCENES))
