import copy
import pickle
import shutil

import numpy as np
import pytest
from support import ROOT, SAMPLE, SQUARE, assert_same, shot, square

import rastrum


def test_edits_show_in_the_next_picture():
    scene = rastrum.Scene()
    far = scene.add(square("red"), name="far")
    near = scene.add(square("blue"), (1, 0, 1), id=70_000)
    assert shot(scene).ids[32, [20, 40]].tolist() == [1, 70_000]
    near.position = (1, 0, -1)
    far.color = "lime"
    frame = shot(scene)
    assert frame.rgb[32, [40, 50]].tolist() == [[0, 255, 0], [0, 0, 255]]
    assert frame.depth[32, [40, 50]] == pytest.approx([2, 3])
    far.visible = False
    assert set(np.unique(shot(scene).ids)) == {0, 70_000}
    assert scene.find("far") == far and scene.nodes == [far, near]


def test_vertices_can_be_replaced_each_frame():
    scene = rastrum.Scene()
    node = scene.add(square())
    for step in range(1, 4):
        node.set_vertices(SQUARE - [0, 0, step])
        assert shot(scene).depth.max() == pytest.approx(2 + step)
    with pytest.raises(ValueError, match="4 vertices"):
        node.set_vertices(SQUARE[:3])


def test_a_model_has_one_id_until_a_part_gets_its_own():
    scene = rastrum.Scene()
    desk = scene.add(SAMPLE)
    assert set(np.unique(rastrum.render(scene, size=96).ids)) == {0, 1}
    desk.find("inkwell").id = 9
    desk.id = 5
    assert set(np.unique(rastrum.render(scene, size=96).ids)) == {0, 5, 9}


def test_a_light_shows_a_surface_that_faces_it_in_its_own_colour():
    scene = rastrum.Scene(ambient=0)
    scene.add(square().with_material(rastrum.Material((200, 100, 50), specular="black")))
    lamp = scene.add(rastrum.Light.directional(), rastrum.look_at((0, 0, 1)))
    assert shot(scene).rgb[32, 32].tolist() == [200, 100, 50]
    lamp.content = rastrum.Light.point(falloff=0.5)
    np.testing.assert_allclose(shot(scene).rgb[32, 32], [100, 50, 25], atol=1)
    lamp.content = rastrum.Light.spot(angle=30)
    assert shot(scene).rgb[32, 44].tolist() == [0, 0, 0]


def test_a_mistake_changes_nothing():
    scene = rastrum.Scene()
    parent = scene.add()
    child = scene.add(square(), parent=parent)
    mistakes = [
        lambda: scene.add(square(), np.eye(5)),
        lambda: scene.add(square(), rastrum.look_at((1, 2, 3)).T),
        lambda: scene.add(square(), (np.inf, 0, 0)),
        lambda: scene.add(square(), id=-1),
        lambda: scene.add(square(), parent=rastrum.Scene().add()),
        lambda: scene.add(rastrum.Light.spot(angle=500)),
        lambda: setattr(parent, "parent", child),
        lambda: child.pose.fill(0),
        lambda: rastrum.Scene().remove(child),
    ]
    for mistake in mistakes:
        with pytest.raises(ValueError):
            mistake()
    assert scene.nodes == [parent, child]
    parent.remove()
    assert child not in scene
    with pytest.raises(ValueError, match="removed"):
        child.position = (0, 0, 0)


def busy_scene():
    scene = rastrum.Scene(ambient=0.4)
    scene.add(square()).remove()
    checks = rastrum.Texture(np.eye(2), nearest=True, wrap="mirror")
    scene.add(rastrum.Mesh.plane(40, material=rastrum.Material(texture=checks, roughness=0.3)))
    desk = scene.add(SAMPLE, name="desk")
    desk.color = "orange"
    desk.find("inkwell").color = None
    desk.find("inkwell").id = 40
    scene.add(SAMPLE, (8, 0, 0)).find("inkwell").remove()
    scene.add(ROOT / "tests/release/scenes/skin.gltf", (0, 2, 3))
    sail = scene.add(square("red"), (0, 3, 0))
    sail.set_vertices(2 * SQUARE)
    sail.parent = scene.add(rastrum.Mesh.sphere(), (-5, 1, 0))
    scene.add(rastrum.Mesh.box(30)).visible = False
    scene.add(rastrum.Light.spot(angle=90), rastrum.look_at((3, 20, 5)))
    scene.add(rastrum.Camera((2, 12, 20), (0, 0, 0)))
    scene.set_sky("skyblue", "olive")
    scene.set_fog(200)
    return scene, sail


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_pickled_scene_draws_the_same_and_can_be_edited(duplicate):
    scene, sail = busy_scene()
    twin, twin_sail = duplicate(duplicate((scene, sail)))
    for time in (0, 0.4):
        assert_same(rastrum.render(twin, size=128, time=time), rastrum.render(scene, size=128, time=time))
        for owner, node in ((scene, sail), (twin, twin_sail)):
            node.position = (1, 2, 3)
            owner.add(square(), (4, 4 + time, 4))


def test_a_pickled_model_needs_none_of_its_files(tmp_path):
    shutil.copytree(SAMPLE.parent, tmp_path / "desk")
    model = rastrum.load(tmp_path / "desk" / SAMPLE.name, scale=2)
    pickled = pickle.dumps(model)
    shutil.rmtree(tmp_path / "desk")
    expected = rastrum.render(model, size=64)
    assert_same(rastrum.render(pickle.loads(pickled), size=64), expected)
    with pytest.warns(rastrum.RastrumWarning, match="as glTF"):
        late = pickle.loads(pickle.dumps(model))
    np.testing.assert_allclose(late.bounds(), model.bounds(), atol=1e-5)


def test_a_scene_is_saved_as_a_model(tmp_path):
    scene = rastrum.Scene()
    scene.add(rastrum.Mesh.box((2, 4, 6)), (1, 0, 0))
    scene.save(tmp_path / "box.glb")
    assert rastrum.load(tmp_path / "box.glb").bounds().tolist() == [[0, -2, -3], [2, 2, 3]]
