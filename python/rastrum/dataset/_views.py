"""A worker's task: one model to the contents of its files."""

import io
import json
import os
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import rastrum
from rastrum import _native
from rastrum._render import draw_quietly


@dataclass(frozen=True)
class Recipe:
    """How each model is drawn."""

    views: int
    elevation: list[float]
    fov: float
    options: dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    """A model's files by their names, or else why there are none."""

    files: dict[str, bytes] = field(default_factory=dict)
    error: str | None = None


def render_file(path: str, size: int, recipe: Recipe, threads: int) -> Outcome | None:
    """None if this machine has no file of this `size` at `path`, so that the model must be sent to it."""
    if not os.path.exists(path) or os.stat(path).st_size != size:
        return None
    try:
        model = load_quietly(path, threads)
    except (OSError, ValueError, RuntimeError, MemoryError) as error:
        return Outcome(error=str(error))
    return render_model(model, recipe, threads)


def load_quietly(path: str, threads: int) -> rastrum.Model:
    """A model's warnings go into its `cameras.json` instead."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rastrum.RastrumWarning)
        return rastrum.load(path, threads=threads)


def render_model(model: rastrum.Model, recipe: Recipe, threads: int) -> Outcome:
    try:
        return Outcome(_files_of(model, recipe, threads))
    except (ValueError, RuntimeError, MemoryError) as error:
        return Outcome(error=str(error))


def _files_of(model: rastrum.Model, recipe: Recipe, threads: int) -> dict[str, bytes]:
    files = {}
    views = []
    messages = model._twin.warnings
    is_anything_seen = False
    for index, camera in enumerate(rastrum.orbit(model, recipe.views, elevation=recipe.elevation, fov=recipe.fov)):
        (frame,), drawing_warnings = draw_quietly(model, [camera], ["color", "depth"], threads, recipe.options)
        messages += [f"view {index}: {message}" for message in drawing_warnings]
        mask = frame.mask
        is_anything_seen |= bool(mask.any())

        names = {"color": f"color_{index:03}.png", "depth": f"depth_{index:03}.npy", "mask": f"mask_{index:03}.png"}
        files[names["color"]] = _native.encode_picture(frame.color, "png", threads)
        files[names["depth"]] = _npy_of(frame.depth)
        files[names["mask"]] = _native.encode_mask(mask * np.uint8(255))
        views.append(names | {"intrinsics": _rounded(frame.intrinsics), "extrinsics": _rounded(frame.extrinsics)})
    if not is_anything_seen:
        raise ValueError("nothing of it shows in any view")

    width, height = frame.size
    description = {"width": width, "height": height, "views": views, "warnings": messages}
    return files | {"cameras.json": json.dumps(description).encode() + b"\n"}


def _npy_of(depth: np.ndarray[Any, Any]) -> bytes:
    contents = io.BytesIO()
    np.save(contents, depth)
    return contents.getvalue()


def _rounded(matrix: np.ndarray[Any, Any]) -> list[list[float]]:
    """Ten digits of a row's greatest value, since the last few are rounding errors."""
    digits = 9 - np.floor(np.log10(np.abs(matrix).max(axis=1)))
    return [
        [round(value, int(places)) + 0.0 for value in row] for row, places in zip(matrix.tolist(), digits, strict=True)
    ]
