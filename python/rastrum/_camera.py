"""Cameras, in the conventions of OpenGL and of OpenCV."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rastrum._arrays import Matrix, numbers, picture_size, pose_matrix, vector

# OpenCV's cameras look along +z with y down, and ours along -z with y up.
OPENCV_AXES = np.diag([1.0, -1.0, -1.0, 1.0])
# OpenCV has the first pixel's centre at (0, 0), and the library has its corner there.
HALF_PIXEL = 0.5
# A skewed camera needs a projection matrix, which must have a near plane.
SKEWED_NEAR = 1e-3


class Camera:
    """Where a picture is taken from, and through what lens. Whatever is left unset is chosen to frame the model.

    This makes a perspective camera; `orthographic`, `opencv` and `opengl` make the others.

    Args:
        eye: Where it stands.
        target: The point in the middle of the picture.
        up: The direction that points up in the picture. Unset: +y.
        pose: In place of those three, a camera-to-world matrix. The camera looks along its own -z with y up.
        fov: The vertical field of view in degrees.
        near: Nothing nearer is drawn. Unset: just ahead of the camera.
        far: Nothing farther is drawn. Unset: no limit.
    """

    def __init__(
        self,
        eye: ArrayLike | None = None,
        target: ArrayLike | None = None,
        up: ArrayLike | None = None,
        *,
        pose: ArrayLike | None = None,
        fov: float | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> None:
        points = {"eye": eye, "target": target, "up": up}
        self._placement: dict[str, Any] = {name: vector(it, name) for name, it in points.items() if it is not None}
        if pose is not None:
            if self._placement:
                raise ValueError("a camera takes a pose, or an eye, a target and an up, but not both")
            self._placement = {"_pose": pose_matrix(pose).copy()}
        self._lens: dict[str, Any] = {"fov": fov, "near": near, "far": far}
        self._size: tuple[int, int] | None = None

    @classmethod
    def orthographic(
        cls,
        height: float,
        eye: ArrayLike | None = None,
        target: ArrayLike | None = None,
        up: ArrayLike | None = None,
        *,
        pose: ArrayLike | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A camera with parallel rays, whose picture spans `height` from bottom to top."""
        camera = cls(eye, target, up, pose=pose, near=near, far=far)
        camera._lens["_height"] = height
        return camera

    @classmethod
    def opencv(
        cls,
        intrinsics: ArrayLike,
        extrinsics: ArrayLike | None = None,
        *,
        camera_to_world: ArrayLike | None = None,
        rvec: ArrayLike | None = None,
        tvec: ArrayLike | None = None,
        size: int | Sequence[int] | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A calibrated camera, as OpenCV has it: it looks along +z with y down, and pixel (0, 0) is centred on (0, 0).

        A point lands where `cv2.projectPoints` puts it, with no lens distortion. With no pose it is at the origin.

        Args:
            intrinsics: The 3x3 matrix K, or (fx, fy, cx, cy), in pixels of the picture that is drawn.
            extrinsics: The world-to-camera matrix, 4x4 or 3x4.
            camera_to_world: Its inverse, in its place.
            rvec: In place of those, the world-to-camera rotation as a Rodrigues vector.
            tvec: The translation that goes with `rvec`.
            size: The width and height that it was calibrated for, which pictures then have. A skewed K needs it.
            near: Nothing nearer is drawn.
            far: Nothing farther is drawn.
        """
        has_vectors = rvec is not None or tvec is not None
        if (extrinsics is not None) + (camera_to_world is not None) + has_vectors > 1:
            raise ValueError("a camera takes only one of extrinsics, camera_to_world, and rvec with tvec")
        if has_vectors:
            extrinsics = _extrinsics(rvec, tvec)
        if extrinsics is not None:
            camera_to_world = _inverse(pose_matrix(extrinsics, "extrinsics"))
        to_world = np.eye(4) if camera_to_world is None else pose_matrix(camera_to_world, "camera_to_world")

        camera = cls(pose=to_world @ OPENCV_AXES, near=near, far=far)
        camera._size = None if size is None else picture_size(size)
        (fx, skew, cx), (_, fy, cy), _ = _intrinsic_matrix(intrinsics).tolist()
        pinhole = (fx, fy, cx + HALF_PIXEL, cy + HALF_PIXEL)
        if skew == 0:
            camera._lens["_pinhole"] = pinhole
        elif camera._size is None:
            raise ValueError("intrinsics with a skew need the size that they were calibrated for")
        else:
            camera._lens["_projection"] = pinhole_projection(pinhole, camera._size, SKEWED_NEAR, skew=skew)
        return camera

    @classmethod
    def opengl(cls, projection: ArrayLike, pose: ArrayLike | None = None) -> Camera:
        """A camera with any 4x4 projection matrix in OpenGL's convention, and a camera-to-world `pose`."""
        matrix = np.array(numbers(projection, "projection"), float)
        if matrix.shape != (4, 4):
            raise ValueError(f"projection must be a 4x4 matrix, not the shape {matrix.shape}")
        camera = cls(pose=np.eye(4) if pose is None else pose)
        camera._lens["_projection"] = matrix
        return camera

    def _pose(self) -> Matrix:
        """Its camera-to-world matrix as a scene's node, where there is no model to frame."""
        if "_pose" in self._placement:
            return np.array(self._placement["_pose"])
        if "eye" not in self._placement:
            return np.eye(4)
        return look_at(**self._placement)

    def _at(self, pose: Matrix) -> Camera:
        camera = Camera(pose=pose)
        camera._lens = self._lens
        camera._size = self._size
        return camera


def look_at(eye: ArrayLike, target: ArrayLike = (0, 0, 0), up: ArrayLike = (0, 1, 0)) -> Matrix:
    """The pose of a camera or a light that stands at `eye` with its -z towards `target`."""
    position = np.array(vector(eye, "eye"))
    back = position - vector(target, "target")
    if not back.any():
        raise ValueError("the eye and the target must be different points")
    back /= np.linalg.norm(back)
    # Straight up or down, the picture has -z at its top.
    sides = (np.cross(upward, back) for upward in (vector(up, "up"), (0, 0, -1), (0, 1, 0)))
    right = next((side for side in sides if np.linalg.norm(side) > 1e-12), back)
    right /= np.linalg.norm(right)
    return pose_matrix(np.column_stack([right, np.cross(back, right), back, position]))


def pinhole_projection(
    pinhole: Sequence[float], size: Sequence[float], near: float, far: float | None = None, *, skew: float = 0.0
) -> Matrix:
    """OpenGL's matrix for (fx, fy, cx, cy) in pixels from the picture's top left corner."""
    fx, fy, cx, cy = pinhole
    width, height = size
    depth_row = [-1.0, -2 * near] if far is None else [(far + near) / (near - far), 2 * far * near / (near - far)]
    return np.array(
        [
            [2 * fx / width, -2 * skew / width, 1 - 2 * cx / width, 0],
            [0, 2 * fy / height, 2 * cy / height - 1, 0],
            [0, 0, *depth_row],
            [0, 0, -1, 0],
        ],
        float,
    )


def _intrinsic_matrix(intrinsics: ArrayLike) -> Matrix:
    matrix = np.array(numbers(intrinsics, "intrinsics"), float)
    if matrix.shape == (4,):
        fx, fy, cx, cy = matrix
        return np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]])
    if matrix.shape not in ((3, 3), (4, 4)):
        raise ValueError(f"intrinsics must be a 3x3 matrix or (fx, fy, cx, cy), not the shape {matrix.shape}")
    if matrix[1, 0] != 0 or matrix[2, :3].tolist() != [0, 0, 1]:
        raise ValueError("intrinsics must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]; are they transposed?")
    return matrix[:3, :3]


def _extrinsics(rvec: ArrayLike | None, tvec: ArrayLike | None) -> Matrix:
    """By Rodrigues's formula, in a form that holds for no rotation too."""
    x, y, z = vector((0, 0, 0) if rvec is None else rvec, "rvec")
    half_turns = np.hypot(np.hypot(x, y), z) / np.pi
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    rotation = np.eye(3) + np.sinc(half_turns) * cross + np.sinc(half_turns / 2) ** 2 / 2 * cross @ cross
    return pose_matrix(np.column_stack([rotation, vector((0, 0, 0) if tvec is None else tvec, "tvec")]))


def _inverse(matrix: Matrix) -> Matrix:
    try:
        return np.linalg.inv(matrix).astype(float)
    except np.linalg.LinAlgError:
        raise ValueError("extrinsics must be a rotation and a translation, and these have no inverse") from None
