"""Times this checkout against release 0.1.0, in turns: the benchmark scenes, default pictures, or a cold build.

Each ratio is today's time over the release's, so under 1 is faster.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from scenes import BUNNY, SCENES
from timing import ALL_CORES, Command, frame_milliseconds, in_turns, our_frames, process_seconds, workspace

RELEASE = "f9727cd25af79a84a0634d0da9e3e8e9cfc827bc"
CHECKOUT = Path(__file__).resolve().parent.parent


def release_source() -> Path:
    """A folder with the release's files. It is kept, so that the release's program is built only once."""
    folder = Path(tempfile.gettempdir()) / f"rastrum-release-{RELEASE[:7]}"
    folder.mkdir(exist_ok=True)
    archive = subprocess.run(["git", "-C", CHECKOUT, "archive", RELEASE], stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def build_command(source: Path) -> Command:
    return ["cargo", "build", "--release", "--locked", "--manifest-path", source / "Cargo.toml"]


def build_program(source: Path) -> str:
    target = source / "target"
    subprocess.run([*build_command(source), "--target-dir", target], check=True)
    return str(target / "release" / "rastrum")


def cold_build_seconds(command: Command) -> float:
    """The wall time of a build into an empty folder, with no compiler cache."""
    with tempfile.TemporaryDirectory() as target:
        start = time.perf_counter()
        subprocess.run(
            [*command, "--quiet", "--target-dir", target], check=True, env=os.environ | {"RUSTC_WRAPPER": ""}
        )
        seconds = time.perf_counter() - start
    print(f"{command[-1]}: {seconds:.0f} s", file=sys.stderr)
    return seconds


def compare_builds(rounds: int) -> float:
    """Prints the times of cold builds, and returns their ratio."""
    release = release_source()
    for source in (release, CHECKOUT):
        subprocess.run(["cargo", "fetch", "--quiet", "--locked", "--manifest-path", source / "Cargo.toml"], check=True)
    old, new, ratio = in_turns(cold_build_seconds, build_command(release), build_command(CHECKOUT), rounds)
    print(f"A cold build: release {old:.0f} s, today {new:.0f} s, ratio {ratio:.2f}")
    return ratio


def have_same_pixels(first: Path, second: Path) -> bool:
    return Image.open(first).convert("RGBA").tobytes() == Image.open(second).convert("RGBA").tobytes()


def compare_scene(name: str, release: str, today: str, cores: int, rounds: int, flags: list[str]) -> float:
    """Prints a scene's row of the table, and returns its ratio."""
    scene = SCENES[name]()
    old_picture = workspace() / f"{name}-release.png"
    new_picture = workspace() / f"{name}-today.png"
    old_command = our_frames(release, name, scene, *flags, "-o", old_picture)
    new_command = our_frames(today, name, scene, *flags, "-o", new_picture)
    old, new, ratio = in_turns(lambda command: frame_milliseconds(command, cores), old_command, new_command, rounds)
    verdict = "same" if have_same_pixels(old_picture, new_picture) else "DIFFERS"
    print(f"| {name} | {old:.3f} | {new:.3f} | {ratio:.3f} | {verdict} |", flush=True)
    return ratio


def compare_scenes(args: argparse.Namespace) -> float:
    """Prints the table of scenes, and returns the highest ratio."""
    release = args.release or build_program(release_source())
    today = args.today or build_program(CHECKOUT)
    flags = [f"--threads={args.cores}", f"--simd={args.simd}"]
    print("| scene | release ms | today ms | ratio | last frame |\n| --- | --- | --- | --- | --- |")
    ratios = [compare_scene(name, release, today, args.cores, args.rounds or 9, flags) for name in args.scene or SCENES]
    print(f"\nPictures are in {workspace()}")
    print(f"{args.cores} core(s): geometric mean {statistics.geometric_mean(ratios):.3f}, highest {max(ratios):.3f}")
    return max(ratios)


def compare_default_pictures(args: argparse.Namespace) -> float:
    """Prints the cost of default frames of each model and of the bunny's thumbnail, and returns the highest ratio."""
    programs = (args.release or build_program(release_source()), args.today or build_program(CHECKOUT))
    print("| work | release ms | today ms | ratio |\n| --- | --- | --- | --- |")
    ratios = []
    for model in args.model:
        first, second = ([program, "bench", model, "--json", f"--simd={args.simd}"] for program in programs)
        old, new, ratio = in_turns(frame_milliseconds, first, second, args.rounds or 9)
        print(f"| a frame of {Path(model).name} | {old:.2f} | {new:.2f} | {ratio:.2f} |", flush=True)
        ratios.append(ratio)
    output = workspace() / "thumbnail.png"
    first, second = ([program, "render", BUNNY, "--size=512x512", "-o", output] for program in programs)
    old, new, ratio = in_turns(process_seconds, first, second, 3 * (args.rounds or 9))
    print(f"| the bunny's thumbnail | {1000 * old:.1f} | {1000 * new:.1f} | {ratio:.2f} |")
    return max(ratio, *ratios)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", action="store_true", help="time a cold `cargo build --release`, not the scenes")
    parser.add_argument("--model", action="append", help="time its default frames, and a thumbnail; may be repeated")
    parser.add_argument("--release", metavar="PROGRAM", help="the release's program, if it is already built")
    parser.add_argument("--today", metavar="PROGRAM", help="today's program, if it is already built")
    parser.add_argument("--scene", action="append", choices=SCENES, help="only this scene; may be repeated")
    parser.add_argument("--cores", type=int, default=ALL_CORES, help="how many cores draw the scenes")
    parser.add_argument("--simd", default="auto", help="passed on to both programs")
    parser.add_argument("--rounds", type=int, help="turns that each side takes: 9 for a scene, 1 for a build")
    parser.add_argument("--most", type=float, default=float("inf"), help="fail if any ratio is higher")
    args = parser.parse_args()
    if args.build:
        ratio = compare_builds(args.rounds or 1)
    elif args.model:
        ratio = compare_default_pictures(args)
    else:
        ratio = compare_scenes(args)
    return int(ratio > args.most)


if __name__ == "__main__":
    sys.exit(main())
