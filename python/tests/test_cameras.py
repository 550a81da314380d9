import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from support import SAMPLE, assert_same, shot, square

import rastrum

K = np.array([[310.0, 0, 70.25], [0, 280.0, 41.5], [0, 0, 1]])
RVEC = np.array([0.3, -2.0, 0.5])
TVEC = np.array([0.2, -0.1, 3.0])
EXTRINSICS = np.vstack([np.column_stack([Rotation.from_rotvec(RVEC).as_matrix(), TVEC]), [0, 0, 0, 1]])
SIZE = (128, 96)


def points_of(frame, intrinsics, extrinsics):
    """What each pixel sees, in world space, by OpenCV's formulas."""
    rows, columns = np.nonzero(frame.mask)
    rays = np.linalg.solve(intrinsics, [columns, rows, np.ones(len(rows))])
    return (np.linalg.inv(extrinsics) @ [*(rays * frame.depth[rows, columns]), np.ones(len(rows))])[:3].T


@pytest.mark.parametrize("skew", [0, 40])
def test_depth_leads_back_to_the_surface_by_opencvs_matrices(skew):
    intrinsics = K + np.array([[0, skew, 0], [0, 0, 0], [0, 0, 0]])
    frame = rastrum.render(square(), camera=rastrum.Camera.opencv(intrinsics, EXTRINSICS, size=SIZE))
    points = points_of(frame, intrinsics, EXTRINSICS)
    # Half a pixel would move them by 0.005.
    assert len(points) > 3000 and np.abs(points[:, 2]).max() < 1e-4
    np.testing.assert_allclose(frame.intrinsics, intrinsics, atol=1e-6)
    np.testing.assert_allclose(frame.extrinsics, EXTRINSICS, atol=1e-9)


def test_each_way_to_give_an_opencv_camera_agrees():
    cameras = [
        rastrum.Camera.opencv(K, EXTRINSICS),
        rastrum.Camera.opencv((310, 280, 70.25, 41.5), EXTRINSICS[:3]),
        rastrum.Camera.opencv(K, camera_to_world=np.linalg.inv(EXTRINSICS)),
        rastrum.Camera.opencv(K, rvec=RVEC[:, None], tvec=TVEC[:, None]),
    ]
    frames = rastrum.render_views(square(), cameras, size=SIZE)
    np.testing.assert_allclose(frames.extrinsics, [EXTRINSICS] * 4, atol=1e-9)
    np.testing.assert_allclose(frames.intrinsics, [K] * 4, atol=1e-6)


@pytest.mark.parametrize("options", [{}, {"azimuth": -30, "elevation": 50, "zoom": 2}, {"turn": 20}])
def test_a_framing_camera_reports_its_matrices(options):
    frame = rastrum.render(square(), size=SIZE, **options)
    points = points_of(frame, frame.intrinsics, frame.extrinsics)
    assert len(points) > 500 and np.abs(points[:, 2]).max() < 1e-3 and np.abs(points).max() < 1.001


def test_parallel_rays_keep_sizes_and_have_no_intrinsics():
    frame = shot(square(), camera=rastrum.Camera.orthographic(8, (0, 0, 5), (0, 0, 0)))
    assert frame.mask.sum() == 16 * 16 and frame.depth.max() == pytest.approx(5)
    np.testing.assert_allclose(frame.extrinsics[:3], [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 5]], atol=1e-9)
    with pytest.raises(ValueError, match="orthographic"):
        _ = frame.intrinsics


def test_an_opengl_matrix_and_a_pose_see_what_an_eye_does():
    projection = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -0.2], [0, 0, -1, 0]]
    assert_same(shot(square(), camera=rastrum.Camera.opengl(projection, rastrum.look_at((0, 0, 2)))), shot(square()))


def test_a_camera_rides_on_its_parent():
    scene = rastrum.Scene()
    scene.add(square())
    rig = scene.add(None, (0, 0, 1))
    scene.add(rastrum.Camera(fov=90), (0, 0, 1), parent=rig)
    assert_same(rastrum.render(scene, size=64), shot(square()))
    rig.position = (0, 0, 3)
    assert rastrum.render(scene, size=64).depth.max() == pytest.approx(4)


def test_mistaken_cameras_are_refused():
    with pytest.raises(ValueError, match="transposed"):
        rastrum.Camera.opencv(K.T)
    with pytest.raises(ValueError, match="calibrated for"):
        rastrum.render(SAMPLE, camera=rastrum.Camera.opencv(K, size=SIZE), size=64)
    with pytest.raises(ValueError, match="only one"):
        rastrum.Camera.opencv(K, EXTRINSICS, rvec=RVEC)
    with pytest.raises(ValueError, match="mirror"):
        rastrum.render(SAMPLE, camera=rastrum.Camera(pose=np.diag([1, 1, -1, 1])))
