"""The job: which models are still to be done, and what becomes of each."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

import rastrum
from rastrum._arrays import FilePath
from rastrum._options import Options, native_options
from rastrum._render import draw_quietly
from rastrum._warnings import warn
from rastrum.dataset._cluster import outcomes_on_cluster
from rastrum.dataset._folder import FAILURES, Folder
from rastrum.dataset._progress import Progress
from rastrum.dataset._views import Outcome, Recipe, render_file

if TYPE_CHECKING:
    from typing_extensions import Unpack

DEFAULT_OPTIONS = {"size": 256, "background": "transparent"}


@dataclass(frozen=True)
class Summary:
    """What one run did, by the models' absolute paths."""

    rendered: list[str]
    skipped: list[str]
    """Those that an earlier run had finished."""
    failed: dict[str, str]
    """Each with its error."""


def render_dataset(
    models: Iterable[FilePath],
    output: FilePath,
    *,
    views: int = 24,
    elevations: float | Sequence[float] = (30.0, -10.0),
    fov: float = 40.0,
    scheduler: Any = None,
    workers: int | None = None,
    progress: bool | Callable[[int, int], None] = True,
    **options: Unpack[Options],
) -> Summary:
    """Writes pictures, depth, masks and cameras from all around each model, into a folder for each.

    A bad model is recorded in `failures.json`, and the job goes on. Running it again does only what is missing, and
    tries the bad models again. A script that starts a local cluster needs `if __name__ == "__main__":`.

    Args:
        models: Their paths. A model is sent to a worker that does not have it at the same path.
        output: The data set's folder, which only this process writes to.
        views: How many cameras go around each model.
        elevations: Their angles above the horizon in degrees, which they take in turns.
        fov: Their vertical field of view in degrees.
        scheduler: A Dask scheduler's address, a cluster or a client. Unset: a cluster is started on this machine.
        workers: How many processes that cluster has. Unset: one for each core. 0 draws in this process, with no Dask.
        progress: Whether to show it on standard error, or a function to call with the models done and the total.
        options: See `rastrum.Options`. Unset, the size is 256 and the background transparent.
    """
    if isinstance(models, str | os.PathLike):
        raise TypeError("models must be a list of paths, not one path")
    if workers is not None and (scheduler is not None or workers < 0):
        raise ValueError("workers must be 0 or more, and is for a local cluster, not for a scheduler")
    paths = list(dict.fromkeys(os.path.abspath(model) for model in models))
    recipe = _checked(Recipe(views, np.ravel(elevations).astype(float).tolist(), float(fov), DEFAULT_OPTIONS | options))
    folder = Folder(Path(output), _settings_of(recipe), paths)

    skipped = [path for path in paths if folder.has(path)]
    outcomes = _outcomes([path for path in paths if not folder.has(path)], recipe, scheduler, workers)
    rendered: set[str] = set()
    failed: dict[str, str] = {}
    bar = Progress(len(skipped), len(paths))

    def report() -> None:
        done = len(skipped) + len(rendered) + len(failed)
        if callable(progress):
            progress(done, len(paths))
        elif progress:
            bar.show(done, len(failed))

    report()
    with contextlib.closing(outcomes):
        for path, outcome in outcomes:
            if outcome.error is None:
                folder.add(path, outcome.files)
                rendered.add(path)
            else:
                folder.add_failure(path, outcome.error)
                failed[path] = outcome.error
            report()
    if failed:
        warn([f"{len(failed)} of {len(paths)} models failed; see {Path(output, FAILURES)}"])
    return Summary([path for path in paths if path in rendered], skipped, dict(sorted(failed.items())))


def _checked(recipe: Recipe) -> Recipe:
    """Tries the recipe on a box, so that a wrong option is one exception and not a failure of every model."""
    if not recipe.elevation:
        raise ValueError("there must be at least one elevation")
    environment = recipe.options.get("environment")
    if environment is not None and not isinstance(environment, rastrum.Environment):
        recipe.options["environment"] = rastrum.Environment(environment)
    scene = rastrum.Scene()
    scene.add(rastrum.Mesh.box())
    camera, *_ = rastrum.orbit(scene, recipe.views, elevation=recipe.elevation, fov=recipe.fov)
    (frame,), _ = draw_quietly(scene, [camera], ["depth"], None, recipe.options)
    _ = frame.intrinsics
    return recipe


def _settings_of(recipe: Recipe) -> dict[str, Any]:
    """The recipe as JSON has it, by which a later run knows that it is the same job."""
    options = native_options(recipe.options)
    if "environment" in options:
        image = recipe.options["environment"]._image
        options["environment"] = hashlib.sha256(image[1] if isinstance(image, tuple) else image).hexdigest()
    settings = {"views": recipe.views, "elevations": recipe.elevation, "fov": recipe.fov} | options
    return dict(json.loads(json.dumps(settings, sort_keys=True, default=lambda number: number.item())))


def _outcomes(
    paths: list[str], recipe: Recipe, scheduler: Any, workers: int | None
) -> Generator[tuple[str, Outcome], None, None]:
    present = []
    for path in paths:
        try:
            present.append((path, os.stat(path).st_size))
        except OSError as error:
            yield path, Outcome(error=f"{path}: {error.strerror}")
    if workers == 0:
        for path, size in present:
            yield path, render_file(path, size, recipe, threads=0) or Outcome(error=f"{path}: it changed meanwhile")
    elif present:
        yield from outcomes_on_cluster(present, recipe, scheduler, workers)
