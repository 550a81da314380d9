"""Bounding boxes, and what primitives, meshes and scenes work out from theirs."""

import numpy as np
from numpy.typing import ArrayLike

from rastrum._arrays import Matrix


class Bounded:
    @property
    def bounds(self) -> Matrix:
        """The least and the greatest corner of the box around it."""
        raise NotImplementedError

    @property
    def centroid(self) -> Matrix:
        """The middle of its box."""
        return np.array(self.bounds.mean(axis=0))

    @property
    def extents(self) -> Matrix:
        """The sides of its box."""
        return np.array(np.ptp(self.bounds, axis=0))

    @property
    def scale(self) -> float:
        """The diagonal of its box."""
        return float(np.linalg.norm(self.extents))


def box_around(points: ArrayLike) -> Matrix:
    """The least and the greatest corner of any array of points; both are the origin if there is none."""
    array = np.reshape(points, (-1, 3)).astype(float)
    return np.array([array.min(axis=0), array.max(axis=0)]) if len(array) else np.zeros((2, 3))


def corners_of(box: Matrix, pose: Matrix) -> Matrix:
    """The eight corners of a box, after a pose."""
    corners = np.stack(np.meshgrid(*box.T), axis=-1).reshape(8, 3)
    return np.array(corners @ pose[:3, :3].T + pose[:3, 3])
