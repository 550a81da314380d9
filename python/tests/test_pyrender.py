"""The values of the pictures here follow from pyrender's formulas, and pyrender 0.1.45 gives them on Mesa too."""

import importlib
import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from support import FACES, SQUARE

import rastrum.pyrender as pyrender

Flags = pyrender.RenderFlags
UVS = SQUARE[:, :2] / 2 + 0.5


def placed(x=0, y=0, z=0):
    return trimesh.transformations.translation_matrix([x, y, z])


def stage(*, ambient=0.0, background=(0.0, 0.0, 0.0, 0.0), camera=None, **material):
    """A square that is seen from pixel 16 to pixel 48."""
    scene = pyrender.Scene(bg_color=background, ambient_light=ambient)
    finish = pyrender.MetallicRoughnessMaterial(**({"metallicFactor": 0.0} | material))
    primitive = pyrender.Primitive(SQUARE, [[0, 0, 1]] * 4, texcoord_0=UVS, indices=FACES, material=finish)
    node = scene.add(pyrender.Mesh([primitive]))
    scene.add(camera or pyrender.PerspectiveCamera(np.pi / 2), pose=placed(z=2))
    return scene, node


@pytest.fixture
def renderer():
    renderer = pyrender.OffscreenRenderer(64, 64)
    yield renderer
    renderer.delete()


def assert_middle(color, expected):
    np.testing.assert_allclose(color[32, 32], expected, atol=1)


@pytest.mark.skipif("RASTRUM_CORPUS" not in os.environ, reason="needs the corpus, which RASTRUM_CORPUS names")
def test_every_array_of_the_corpus():
    folder = Path(os.environ["RASTRUM_CORPUS"], "pyrender")
    ours = runpy.run_path(str(folder / "scenes.py"))["draw_all"](pyrender)
    colors, depths = np.load(folder / "egl.npz"), np.load(folder / "osmesa.npz")
    assert sorted(ours) == sorted(colors)
    for key, found in ours.items():
        expected = (colors if key.endswith("color") else depths)[key]
        assert (found.shape, found.dtype) == (expected.shape, expected.dtype), key
        if key.endswith("color"):
            assert np.abs(found.astype(int) - expected).max(axis=2).mean() <= 3, key
            continue
        both = (found > 0) & (expected > 0)
        theirs = expected[both]
        if key.startswith("cloud"):
            # Undoes pyrender's decoding of orthographic depth, between that scene's near and far planes.
            theirs = 0.5 + 6.0 - 0.5 * 6.0 / theirs
        assert ((found > 0) != (expected > 0)).mean() <= 0.005, key
        assert np.median(np.abs(found[both] - theirs)) < 0.001, key


def test_ambient_light_and_a_light_seen_head_on(renderer):
    color, depth = renderer.render(stage(ambient=0.5, baseColorFactor=[0.5, 0.5, 0.5])[0])
    assert_middle(color, [136] * 3)
    assert color.shape == (64, 64, 3) and depth[32, 32] == pytest.approx(2, abs=1e-3) and depth[0, 0] == 0
    scene, _ = stage()
    scene.add(pyrender.DirectionalLight())
    assert_middle(renderer.render(scene)[0], [147] * 3)


def test_only_four_lights_of_a_kind_shine(renderer):
    scene, _ = stage()
    for _ in range(8):
        scene.add(pyrender.DirectionalLight(intensity=0.25))
    assert_middle(renderer.render(scene)[0], [147] * 3)


def test_each_map(renderer):
    def texture(*channels):
        return np.full((4, 4, 3), channels, np.uint8)

    # 255 (0.5 * 0.5)^(1 / 2.2), in the channel that the map lets through.
    scene, _ = stage(emissiveFactor=[0.5, 0.5, 0.5], emissiveTexture=texture(255, 0, 0))
    assert_middle(renderer.render(scene)[0], [136, 0, 0])
    scene, _ = stage(ambient=1.0, occlusionTexture=texture(64, 64, 64))
    assert_middle(renderer.render(scene)[0], [136] * 3)

    # The map makes a metal a dielectric, and turns its normal half way to a light above.
    maps = {"metallicRoughnessTexture": texture(0, 255, 0), "normalTexture": texture(128, 218, 218)}
    scene, _ = stage(metallicFactor=1.0, **maps)
    scene.add(pyrender.DirectionalLight(), pose=trimesh.transformations.rotation_matrix(-np.pi / 4, [1, 0, 0]))
    assert_middle(renderer.render(scene)[0], [147] * 3)


@pytest.mark.parametrize(("mode", "expected"), [("BLEND", [128, 0, 0, 64]), ("OPAQUE", [255, 0, 0, 128])])
def test_alpha_is_written_as_opengl_writes_it(renderer, mode, expected):
    scene, _ = stage(ambient=1.0, baseColorFactor=[1.0, 0.0, 0.0, 0.5], alphaMode=mode)
    assert_middle(renderer.render(scene, Flags.RGBA)[0], expected)


def test_a_faint_surface_has_a_depth(renderer):
    scene, _ = stage(baseColorFactor=[1.0, 0.0, 0.0, 0.1], alphaMode="BLEND")
    assert renderer.render(scene)[1][32, 32] == pytest.approx(2, abs=1e-3)


def test_changes_show_in_the_next_picture(renderer):
    scene, node = stage(baseColorFactor=[10, 20, 30, 255])
    material = node.mesh.primitives[0].material
    assert renderer.render(scene, Flags.FLAT)[0][32, 32].tolist() == [10, 20, 30]
    material.baseColorFactor[0] = 1
    assert renderer.render(scene, Flags.FLAT)[0][32, 32].tolist() == [255, 20, 30]
    material.baseColorFactor = [0.0, 1.0, 0.0]
    node.translation = [0, 0, -1]
    renderer.viewport_width = 80
    color, depth = renderer.render(scene, Flags.FLAT)
    assert color[32, 40].tolist() == [0, 255, 0] and depth[32, 40] == pytest.approx(3, abs=1e-3)
    scene.remove_node(node)
    assert not renderer.render(scene, Flags.DEPTH_ONLY).any()


def test_a_wireframe_has_the_edges_of_front_faces(renderer):
    scene, node = stage()
    color, _ = renderer.render(scene, Flags.ALL_WIREFRAME | Flags.FLAT)
    assert color[22, 24].max() == 0 and color[32, 31:33].max() > 100 and color[32, 15:17].max() > 100
    node.rotation = [0, 1, 0, 0]
    assert not renderer.render(scene, Flags.ALL_WIREFRAME | Flags.FLAT)[0].any()


@pytest.mark.parametrize(("mode", "order"), [(pyrender.GLTF.TRIANGLE_STRIP, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_strips_and_fans(renderer, mode, order):
    scene, node = stage()
    node.mesh = pyrender.Mesh([pyrender.Primitive(SQUARE[order], mode=mode)])
    assert (renderer.render(scene, Flags.DEPTH_ONLY) > 0).sum() == 32 * 32


@pytest.mark.parametrize(
    ("matrix", "pose", "columns"),
    [
        # Weak perspective, as overlays of bodies have it.
        ([[0.25, 0, 0, 0.5], [0, 0.5, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1]], placed(z=-0.5), (40, 56)),
        # A view matrix within the projection, and a pose that scales.
        (
            np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -0.2], [0, 0, -1, 0]]) @ placed(1, 0, -2),
            placed(),
            (32, 64),
        ),
        ([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, -1, -0.2], [0, 0, -1, 0]], placed(z=2) @ np.diag([2, 1, 1, 1]), (24, 40)),
    ],
)
def test_any_projection_matrix_and_pose(renderer, matrix, pose, columns):
    class OwnCamera(pyrender.Camera):
        def get_projection_matrix(self, width=None, height=None):
            return np.array(matrix, float)

    scene, _ = stage(camera=OwnCamera())
    scene.set_pose(scene.main_camera_node, pose)
    expected = np.zeros((64, 64), bool)
    expected[16:48, slice(*columns)] = True
    np.testing.assert_array_equal(renderer.render(scene, Flags.DEPTH_ONLY) > 0, expected)


def test_the_hierarchy():
    scene, parent = stage()
    parent.name = "parent"
    scene.set_pose(parent, placed(x=1))
    half = np.sqrt(0.5)
    child = pyrender.Node(
        "child", mesh=parent.mesh, rotation=[0, 0, half, half], scale=[2, 1, 1], translation=[0, 3, 0]
    )
    scene.add_node(child, parent)
    np.testing.assert_allclose(scene.get_pose(child)[:2], [[0, -1, 0, 1], [2, 0, 0, 3]], atol=1e-9)
    np.testing.assert_allclose(pyrender.Node(matrix=child.matrix).rotation, child.rotation, atol=1e-9)
    np.testing.assert_allclose(scene.bounds, [[0, -1, 0], [2, 5, 0]], atol=1e-9)
    assert scene.get_nodes(obj=parent.mesh) == scene.mesh_nodes == {parent, child}
    assert scene.get_nodes(name="child") == {child}
    scene.remove_node(parent)
    assert scene.nodes == scene.camera_nodes == {scene.main_camera_node}


def test_one_array_that_is_edited_between_additions_places_all_at_the_last():
    scene = pyrender.Scene()
    pose = np.eye(4)
    nodes = []
    for height in (1, 2, 3):
        pose[1, 3] = height
        nodes.append(scene.add(pyrender.PointLight(), pose=pose))
    assert [scene.get_pose(node)[1, 3] for node in nodes] == [3, 3, 3]


def test_mistakes_are_value_errors(renderer):
    scene, node = stage()
    colored = trimesh.Trimesh(SQUARE, FACES, face_colors=[[255, 0, 0], [0, 0, 255]])
    for mistake in [
        lambda: renderer.render(pyrender.Scene()),
        lambda: scene.add_node(node),
        lambda: scene.set_pose(pyrender.Node(), np.eye(4)),
        lambda: scene.set_pose(node, placed(x=1).T),
        lambda: pyrender.Mesh.from_trimesh(colored),
    ]:
        with pytest.raises(ValueError):
            mistake()


def test_what_is_lacking_says_its_name(renderer):
    with pytest.raises(NotImplementedError, match="Viewer"):
        pyrender.Viewer(pyrender.Scene(), use_raymond_lighting=True)
    with pytest.raises(NotImplementedError, match="SpecularGlossinessMaterial"):
        pyrender.material.SpecularGlossinessMaterial()
    with pytest.raises(NotImplementedError, match="FACE_NORMALS"):
        renderer.render(stage()[0], Flags.FACE_NORMALS)


def test_the_submodules_have_their_names():
    names = {"constants": "RenderFlags", "camera": "DEFAULT_Z_NEAR", "light": "SpotLight", "node": "Node"}
    for module, name in (names | {"material": "MetallicRoughnessMaterial"}).items():
        assert hasattr(importlib.import_module(f"rastrum.pyrender.{module}"), name)


def test_it_can_take_pyrenders_own_name():
    script = "import rastrum.pyrender as ours; ours.install(); from pyrender.node import Node; print(Node is ours.Node)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
