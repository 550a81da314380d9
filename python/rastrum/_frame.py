"""What comes of drawing."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from rastrum import _native
from rastrum._arrays import Bytes, FilePath, Floats, Indices, Matrix
from rastrum._calibration import Calibration


class Outputs:
    """The arrays that were drawn into. None is a copy, and the top row comes first."""

    def __init__(self, arrays: dict[str, NDArray[Any]]) -> None:
        self._arrays = arrays

    @property
    def color(self) -> Bytes:
        """sRGB and straight alpha, as `uint8` of the shape (height, width, 4)."""
        return self._output("color")

    @property
    def rgb(self) -> Bytes:
        """A view of `color` without its alpha."""
        return self.color[..., :3]

    @property
    def depth(self) -> Floats:
        """The distance along the camera's axis in the model's units, as `float32`. It is 0 where nothing is."""
        return self._output("depth")

    @property
    def normals(self) -> Floats:
        """Unit normals with x right, y up and z towards the eye, as `float32`. They are 0 where nothing is."""
        return self._output("normals")

    @property
    def ids(self) -> Indices:
        """The `Node.id` of what is seen, as `uint32`. It is 0 where nothing is."""
        return self._output("ids")

    @property
    def mask(self) -> NDArray[np.bool_]:
        """Whether anything is at each pixel's centre, worked out from `depth` or else from `ids`."""
        return np.not_equal(self.ids if "ids" in self._arrays and "depth" not in self._arrays else self.depth, 0)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.color, dtype) if copy else np.asarray(self.color, dtype)

    def _output(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise AttributeError(f"{name!r} was not among the outputs that were asked for")
        return self._arrays[name]


class Frame(Outputs):
    """One picture, from `render`. A notebook shows it, and `numpy.asarray` gives its `color`."""

    def __init__(self, arrays: dict[str, NDArray[Any]], calibration: Calibration) -> None:
        super().__init__(arrays)
        self._calibration = calibration

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        height, width = next(iter(self._arrays.values())).shape[:2]
        return width, height

    @property
    def intrinsics(self) -> Matrix:
        """The camera's 3x3 matrix K, as OpenCV has it. An orthographic camera has none, and raises ValueError."""
        return self._calibration.intrinsics()

    @property
    def extrinsics(self) -> Matrix:
        """The camera's 4x4 world-to-camera matrix, as OpenCV has it."""
        return self._calibration.extrinsics()

    def save(self, path: FilePath) -> None:
        """Writes the colours as a picture, such as `.png` or `.jpg`, or all the arrays as `.npz`."""
        if os.fspath(path).endswith(".npz"):
            arrays: dict[str, Any] = self._arrays
            np.savez_compressed(path, **arrays)
        else:
            _native.save_picture(self.color, path)

    def encode(self, extension: str = "png") -> bytes:
        """The contents of a picture's file with this extension."""
        return _native.encode_picture(self.color, extension.removeprefix("."), 0)

    def __repr__(self) -> str:
        width, height = self.size
        return f"<rastrum.Frame of {width}x{height}: {', '.join(self._arrays)}>"

    def _repr_png_(self) -> bytes | None:
        return self.encode() if "color" in self._arrays else None


class Frames(Outputs, Sequence[Frame]):
    """Many pictures, from `render_views`. Each array has the views along its first axis, and each item is a `Frame`."""

    def __init__(self, arrays: dict[str, NDArray[Any]], calibrations: list[Calibration]) -> None:
        super().__init__(arrays)
        self._calibrations = calibrations

    @property
    def intrinsics(self) -> Matrix:
        """Each frame's `intrinsics`, of the shape (views, 3, 3)."""
        return np.array([calibration.intrinsics() for calibration in self._calibrations])

    @property
    def extrinsics(self) -> Matrix:
        """Each frame's `extrinsics`, of the shape (views, 4, 4)."""
        return np.array([calibration.extrinsics() for calibration in self._calibrations])

    def __len__(self) -> int:
        return len(self._calibrations)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> Frames: ...
    def __getitem__(self, index: int | slice) -> Frame | Frames:
        arrays = {name: array[index] for name, array in self._arrays.items()}
        if isinstance(index, slice):
            return Frames(arrays, self._calibrations[index])
        return Frame(arrays, self._calibrations[index])

    def __repr__(self) -> str:
        return f"<rastrum.Frames, {len(self)} views: {', '.join(self._arrays)}>"
