"""Times rastrum beside Mesa's llvmpipe on the same scenes, in turns, and checks that both drew the same picture."""

import argparse
import statistics
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from physical import PHYSICAL_SCENES
from scenes import SCENES, Scene
from timing import ALL_CORES, frame_milliseconds, in_turns, llvmpipe_frames, our_frames, workspace


def psnr(first: Path, second: Path) -> float:
    a, b = (np.asarray(Image.open(path).convert("RGB"), float) for path in (first, second))
    return float(10 * np.log10(255**2 / max(((a - b) ** 2).mean(), 1e-6))) if a.shape == b.shape else 0.0


def measure(rastrum: str, name: str, scene: Scene, cores: int, rounds: int, extra: list[str]) -> tuple[float, bool]:
    """Prints one table row; returns the median speed ratio and whether the pictures agree."""
    picture = workspace() / f"{name}-rastrum.png"
    picture.unlink(missing_ok=True)
    ours = our_frames(rastrum, name, scene, f"--threads={cores}", "-o", picture, *extra)
    peer = llvmpipe_frames(name, scene)
    mine, theirs, ratio = in_turns(lambda command: frame_milliseconds(command, cores), ours, peer, rounds)
    agreement = psnr(picture, Path(peer[-1]))
    same = agreement >= scene.least_psnr
    verdict = f"{agreement:.1f} dB{'' if same else ', DIFFERS'}"
    print(f"| {name} | {mine:.3f} | {theirs:.3f} | {ratio:.2f}x | {verdict} |", flush=True)
    return ratio, same


def main() -> int:
    scenes = SCENES | PHYSICAL_SCENES
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rastrum", help="the release binary")
    parser.add_argument("--scene", action="append", choices=scenes, help="only this scene; may be repeated")
    parser.add_argument("--physical", action="store_true", help="the scenes of the default quality, not the five")
    parser.add_argument("--cores", type=int, default=ALL_CORES)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--simd", help="passed on to rastrum")
    parser.add_argument("--least", type=float, default=0, help="fail if any ratio is lower")
    parser.add_argument("--mean", type=float, default=0, help="fail if the geometric mean is lower")
    args = parser.parse_args()
    extra = [f"--simd={args.simd}"] if args.simd else []
    print("| scene | rastrum ms | llvmpipe ms | ratio | picture |\n| --- | --- | --- | --- | --- |")
    names = args.scene or (PHYSICAL_SCENES if args.physical else SCENES)
    rows = [measure(args.rastrum, name, scenes[name](), args.cores, args.rounds, extra) for name in names]
    ratios, same = zip(*rows, strict=True)
    mean = statistics.geometric_mean(ratios)
    print(f"\nPictures are in {workspace()}")
    agreeing = f"{sum(same)} of {len(same)} pictures agree"
    print(f"{args.cores} core(s): geometric mean {mean:.2f}x, least {min(ratios):.2f}x, {agreeing}")
    return int(not all(same) or min(ratios) < args.least or mean < args.mean)


if __name__ == "__main__":
    sys.exit(main())
