"""The OpenCV matrices of whatever camera took a picture, found from where its rays go."""

import numpy as np

from rastrum import _native
from rastrum._arrays import Matrix
from rastrum._camera import HALF_PIXEL

# A camera that has a pose does not depend on what it sees.
EMPTY_SCENE = _native.Scene()


class Calibration:
    """It keeps no reference to the model, which a frame may outlive."""

    def __init__(
        self, source: _native.Scene | _native.Model | None, settings: _native.Settings, size: tuple[int, int]
    ) -> None:
        """`source` is None if `settings` alone give the camera. The rays are then found only when they are needed."""
        self._size = size
        self._rays = settings if source is None else self._trace(source, settings)

    def __getstate__(self) -> dict[str, object]:
        return {"_size": self._size, "_rays": self._points().tolist()}

    def extrinsics(self) -> Matrix:
        (corner, right, below), (far_corner, far_right, far_below) = self._points()
        x_axis = (right - corner) / np.linalg.norm(right - corner)
        z_axis = np.cross(x_axis, below - corner)
        z_axis /= np.linalg.norm(z_axis) * np.sign(z_axis @ (far_corner - corner))
        # At a depth of 0, perspective's rays have met, and parallel ones surround the eye.
        eye = right + below - (far_right + far_below) / 2
        rotation = np.array([x_axis, np.cross(z_axis, x_axis), z_axis])
        return np.vstack([np.column_stack([rotation, -rotation @ eye]), [0, 0, 0, 1]])

    def intrinsics(self) -> Matrix:
        near, far = self._points()
        if np.linalg.norm(far[1] - far[0]) < 1.5 * np.linalg.norm(near[1] - near[0]):
            raise ValueError("an orthographic camera has no intrinsics")
        rays = self.extrinsics()[:3, :3] @ (far - near).T
        width, height = self._size
        pixels = np.array([[0, width, 0], [0, 0, height]]) - HALF_PIXEL
        matrix: Matrix = np.triu(np.vstack([pixels @ np.linalg.inv(rays), [0, 0, 1]]))
        # Rounding errors would pass for a skew.
        return matrix.round(8) + 0.0

    def _points(self) -> Matrix:
        if isinstance(self._rays, _native.Settings):
            self._rays = self._trace(EMPTY_SCENE, self._rays)
        return np.reshape(self._rays, (2, 3, 3))

    def _trace(self, source: _native.Scene | _native.Model, settings: _native.Settings) -> list[list[float]]:
        """The picture's top left, top right and bottom left corners in world space, at the depths 1 and 2."""
        width, height = self._size
        corners = [(x, y, depth) for depth in (1, 2) for x, y in ((0, 0), (width, 0), (0, height))]
        return _native.unproject(source, settings, corners)
