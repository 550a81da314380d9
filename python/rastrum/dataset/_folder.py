"""A data set's folder. Only the process that runs the job writes to it, and each write is whole or absent."""

import json
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
MANIFEST = "dataset.json"
FAILURES = "failures.json"
DRAFT = ".draft"


class Folder:
    def __init__(self, path: Path, settings: dict[str, Any], models: Iterable[str]) -> None:
        """Opens or starts a data set that is drawn with these `settings`, and gives each of `models` a name in it."""
        self._path = path
        manifest = self._read(MANIFEST)
        if manifest is None and path.is_dir() and any(entry.name != DRAFT for entry in path.iterdir()):
            raise ValueError(f"{path} holds other files and no {MANIFEST}; give the data set a folder of its own")
        manifest = manifest or {"version": FORMAT_VERSION, "settings": settings, "models": {}}
        if manifest.get("version") != FORMAT_VERSION:
            raise ValueError(f"{path / MANIFEST} is not of version {FORMAT_VERSION}")
        if manifest["settings"] != settings:
            raise ValueError(f"{path} was begun with other settings: {manifest['settings']}")

        self._names = _named(manifest["models"], models)
        self.failures: dict[str, str] = self._read(FAILURES) or {}
        path.mkdir(parents=True, exist_ok=True)
        self._write(MANIFEST, manifest | {"models": {name: model for model, name in self._names.items()}})
        self._write_failures()

    def has(self, model: str) -> bool:
        return (self._path / self._names[model]).is_dir()

    def add(self, model: str, files: Mapping[str, bytes]) -> None:
        if self.failures.pop(model, None) is not None:
            self._write_failures()
        draft = self._new_draft()
        for name, contents in files.items():
            (draft / name).write_bytes(contents)
        os.replace(draft, self._path / self._names[model])

    def add_failure(self, model: str, error: str) -> None:
        self.failures[model] = error
        self._write_failures()

    def _read(self, name: str) -> Any:
        path = self._path / name
        try:
            return json.loads(path.read_bytes())
        except FileNotFoundError:
            return None
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None

    def _write_failures(self) -> None:
        self._write(FAILURES, dict(sorted(self.failures.items())))

    def _write(self, name: str, value: Any) -> None:
        draft = self._new_draft()
        (draft / name).write_text(json.dumps(value, indent=1) + "\n", "utf-8")
        os.replace(draft / name, self._path / name)
        draft.rmdir()

    def _new_draft(self) -> Path:
        """An empty folder, in place of any that an interrupted job left."""
        draft = self._path / DRAFT
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        return draft


def _named(known: Mapping[str, str], models: Iterable[str]) -> dict[str, str]:
    """The folder of each model, known or new. It is the file's stem, with a number if that is taken."""
    names = {model: name for name, model in known.items()}
    # Some file systems ignore case.
    taken = {name.casefold() for name in (*known, MANIFEST, FAILURES, DRAFT)}
    last_numbers: dict[str, int] = {}
    for model in models:
        if model in names:
            continue
        name = stem = Path(model).stem.strip(". ") or "model"
        while name.casefold() in taken:
            last_numbers[stem] = last_numbers.get(stem, 1) + 1
            name = f"{stem}-{last_numbers[stem]}"
        taken.add(name.casefold())
        names[model] = name
    return names
