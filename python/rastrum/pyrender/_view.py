"""Any pose and any projection matrix, as a camera that Rastrum takes."""

import functools

import numpy as np

import rastrum
from rastrum._arrays import Matrix

# How far from orthonormal a camera's axes may be before the world is moved instead.
RIGID_TOLERANCE = 1e-3


class View:
    """Its `world_transform` is what all else must be moved by, if the camera's pose scales, shears or mirrors."""

    def __init__(self, projection: Matrix, pose: Matrix) -> None:
        self.world_transform: Matrix | None = None
        axes = pose[:3, :3]
        if np.abs(axes.T @ axes - np.eye(3)).max() > RIGID_TOLERANCE or np.linalg.det(axes) < 0:
            self.world_transform = np.linalg.inv(pose).astype(float)
            pose = np.eye(4)

        self.is_orthographic = not projection[3, :3].any()
        if not self.is_orthographic and (
            projection[[0, 1, 3], 3].any() or projection[3, :2].any() or projection[3, 2] > 0
        ):
            motion = _motion_within(projection)
            pose = pose @ motion
            projection = projection @ motion
            projection[[0, 1, 3, 3, 3], [3, 3, 0, 1, 3]] = 0
        self.camera = rastrum.Camera.opengl(projection, pose)
        self._pose = pose

    def eye_in(self, pose: Matrix) -> Matrix:
        """The homogeneous eye in the space that `pose` places. That of parallel rays is a direction."""
        return np.array(np.linalg.pinv(pose) @ self._pose[:, 2 if self.is_orthographic else 3])


@functools.lru_cache(maxsize=16)
def view_of(projection: bytes, pose: bytes) -> View:
    """From the bytes of two 4x4 matrices. A camera that stands still is examined once."""
    return View(np.frombuffer(projection).reshape(4, 4), np.frombuffer(pose).reshape(4, 4))


def _motion_within(projection: Matrix) -> Matrix:
    """The pose of the camera that a perspective matrix has moved or turned."""
    rows = projection[[0, 1, 3]]
    eye = np.linalg.solve(rows[:, :3], -rows[:, 3])
    return rastrum.look_at(eye, eye + projection[3, :3], up=projection[1, :3])
