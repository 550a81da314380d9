"""The `rastrum-dataset` command."""

import argparse
import codecs
import sys
import warnings
from pathlib import Path
from typing import get_args

from rastrum import RastrumWarning
from rastrum._options import Look
from rastrum.dataset import render_dataset

INTERRUPTED = 130


def main() -> int:
    """Runs the command line, and returns 1 if any model failed."""
    parser = _parser()
    flags = vars(parser.parse_args())
    warnings.simplefilter("ignore", RastrumWarning)
    try:
        models = flags.pop("models", [])
        if "list" in flags:
            models += read_list(Path(flags.pop("list")))
        if not models:
            parser.error("name some models, or a --list of them")
        summary = render_dataset(models, **flags)
    except (ImportError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nstopped; the same command goes on from here", file=sys.stderr)
        return INTERRUPTED
    for path, error_message in summary.failed.items():
        print(f"failed: {path!r}: {error_message!r}", file=sys.stderr)
    return 1 if summary.failed else 0


def read_list(path: Path) -> list[str]:
    """The paths on the lines of a file. PowerShell writes such a file in UTF-16, and Explorer quotes each path."""
    data = path.read_bytes()
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    lines = (line.strip().strip('"') for line in data.decode(encoding, "surrogateescape").splitlines())
    return [line for line in lines if line]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rastrum-dataset",
        description="Renders pictures, depth, masks and cameras from all around each model, and resumes if run again.",
        argument_default=argparse.SUPPRESS,
    )
    parser.add_argument("models", nargs="*", help="their files")
    parser.add_argument("--list", metavar="FILE", help="a text file with the path of a model on each line")
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help="the data set's folder")
    parser.add_argument("--views", type=int, metavar="N", help="cameras around each model (24)")
    parser.add_argument("--elevations", type=float, nargs="+", metavar="DEG", help="their angles, in turns (30 -10)")
    parser.add_argument("--fov", type=float, metavar="DEG", help="their vertical field of view (40)")
    parser.add_argument("--size", type=size, metavar="WxH", help="the pictures' size, or one side (256)")
    parser.add_argument("--background", metavar="COLOR", help="a CSS colour (transparent)")
    parser.add_argument("--look", choices=get_args(Look), help="which engine's way of drawing to follow")
    parser.add_argument("--environment", metavar="FILE", help="an HDR or EXR picture of the light all around")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler, in place of a local cluster")
    parser.add_argument("--workers", type=int, metavar="N", help="the local cluster's processes; 0 needs no Dask")
    parser.add_argument("--quiet", dest="progress", action="store_false", help="show no progress")
    return parser


def size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    return int(width), int(height or width)


if __name__ == "__main__":
    sys.exit(main())
