import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image
from support import FACES, ROOT, SAMPLE, SQUARE, TRIANGLE_OBJ, assert_same, shot, square

import rastrum

COMMAND = Path(sys.executable).with_name("rastrum")
LOOKS = ["modern", "flythrough", "spotlight", "jaguar", "irobot", "voodoo"]


def test_the_four_outputs_of_a_square():
    frame = shot(square((10, 200, 30)), background="transparent")
    inside = np.zeros((64, 64), bool)
    inside[16:48, 16:48] = True
    np.testing.assert_array_equal(frame.mask, inside)
    np.testing.assert_array_equal(frame.ids, inside)
    np.testing.assert_allclose(frame.depth, 2 * inside, 1e-6)
    np.testing.assert_allclose(frame.normals, inside[..., None] * [0, 0, 1], atol=1e-6)
    np.testing.assert_array_equal(frame.color, inside[..., None] * [10, 200, 30, 255])
    assert [it.dtype for it in (frame.color, frame.depth, frame.normals, frame.ids)] == ["u1", "f4", "f4", "u4"]


def test_arrays_are_not_copies():
    frame = shot(square())
    assert frame.color.flags.c_contiguous and frame.color.flags.writeable
    assert np.shares_memory(frame.color, frame.rgb) and np.shares_memory(frame.color, np.asarray(frame))


@pytest.mark.parametrize("look", LOOKS)
def test_each_look_has_the_bytes_of_the_command(look, tmp_path):
    subprocess.run([COMMAND, "render", SAMPLE, "-o", tmp_path / "a.png", "--size=96x64", "--look", look], check=True)
    frame = rastrum.render(SAMPLE, size=(96, 64), look=look)
    np.testing.assert_array_equal(frame.color, Image.open(tmp_path / "a.png").convert("RGBA"))
    assert 0.05 < frame.mask.mean() < 0.9


def test_the_command_converts_describes_and_fails(tmp_path):
    subprocess.run([COMMAND, "convert", SAMPLE, tmp_path / "a.glb"], check=True)
    info = subprocess.check_output([sys.executable, "-m", "rastrum", "info", tmp_path / "a.glb", "--json"])
    assert f'"triangles":{rastrum.load(SAMPLE).triangle_count}'.encode() in info
    assert subprocess.run([COMMAND, "info", tmp_path / "none.obj"], capture_output=True).returncode == 1
    subprocess.run([COMMAND, "integrate", tmp_path], check=True, capture_output=True)
    assert f"TryExec={COMMAND}\n" in (tmp_path / "share/thumbnailers/rastrum.thumbnailer").read_text()


def test_every_kind_of_source_gives_one_picture(tmp_path):
    obj = "".join(f"v {x} {y} {z}\n" for x, y, z in SQUARE).encode() + b"f 1 2 3\nf 1 3 4\n"
    (tmp_path / "a.obj").write_bytes(obj)
    mesh = trimesh.Trimesh(SQUARE, FACES)
    expected = rastrum.render(SQUARE, FACES, size=32)
    files = [tmp_path / "a.obj", str(tmp_path / "a.obj"), obj, bytearray(obj), io.BytesIO(obj)]
    for source in [*files, (SQUARE, FACES), rastrum.Mesh(SQUARE, FACES), mesh, trimesh.Scene(mesh)]:
        assert_same(rastrum.render(source, size=32), expected)


@pytest.mark.parametrize(
    "convert",
    [
        np.asfortranarray,
        lambda array: array.tolist(),
        lambda array: array.astype(np.float16),
        lambda array: array.astype(">i8"),
        lambda array: array.astype(np.int8),
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: array[::-1].copy()[::-1],
    ],
)
def test_any_dtype_and_stride_will_do(convert):
    pose = np.array([[0, -1, 0, 1], [1, 0, 0, 0], [0, 0, 1, -1], [0, 0, 0, 1]], float)
    plain, converted = rastrum.Scene(), rastrum.Scene()
    plain.add((SQUARE, FACES), pose)
    converted.add((convert(SQUARE), convert(FACES)), convert(pose))
    assert_same(shot(converted), shot(plain))


@pytest.mark.parametrize("red", ["red", "#f00", (255, 0, 0), (1, 0, 0), [1.0, 0.0, 0.0, 1.0], np.uint8([255, 0, 0])])
def test_colours_in_any_notation(red):
    assert shot(square(), background=red).color[0, 0].tolist() == [255, 0, 0, 255]


def test_trimesh_brings_its_colours_and_its_texture_upright():
    faces = trimesh.Trimesh(SQUARE, FACES, face_colors=[[255, 0, 0], [0, 0, 255]])
    assert shot(faces, shading="unlit").rgb[[40, 20], [44, 20]].tolist() == [[255, 0, 0], [0, 0, 255]]
    vertices = trimesh.Trimesh(SQUARE, FACES, vertex_colors=[0, 255, 0])
    assert shot(vertices, shading="unlit").rgb[32, 32].tolist() == [0, 255, 0]

    image = Image.fromarray(np.uint8([[[255, 0, 0]], [[0, 0, 255]]]).repeat(8, axis=0))
    for material in (
        trimesh.visual.material.SimpleMaterial(image),
        trimesh.visual.material.PBRMaterial(baseColorTexture=image),
    ):
        visual = trimesh.visual.TextureVisuals(SQUARE[:, :2] / 2 + 0.5, material)
        frame = shot(trimesh.Trimesh(SQUARE, FACES, visual=visual), shading="unlit")
        assert frame.rgb[[24, 40], 32].tolist() == [[255, 0, 0], [0, 0, 255]]


def test_points_have_the_size_that_is_asked_for():
    assert shot(np.zeros((1, 3)), point_size=6).mask.sum() == 36
    assert shot(trimesh.PointCloud([[0, 0, 0]], [[255, 0, 0, 255]]), point_size=6).rgb[32, 32].tolist() == [255, 0, 0]


def test_a_frame_saves_and_shows_itself(tmp_path):
    frame = shot(square("red"), background="transparent")
    frame.save(tmp_path / "a.png")
    frame.save(tmp_path / "a.npz")
    np.testing.assert_array_equal(Image.open(tmp_path / "a.png"), frame.color)
    np.testing.assert_array_equal(Image.open(io.BytesIO(frame._repr_png_())), frame.color)
    np.testing.assert_array_equal(np.load(tmp_path / "a.npz")["depth"], frame.depth)
    with pytest.raises(OSError, match="cannot be written"):
        frame.save(tmp_path / "no" / "a.png")


def test_many_views_are_the_single_ones_on_any_number_of_threads():
    model = rastrum.load(SAMPLE)
    cameras = rastrum.orbit(model, 7, elevation=[90, 10, -30])
    for threads in (1, 2, 3):
        frames = rastrum.render_views(model, cameras, size=(48, 32), threads=threads)
        assert frames.color.shape == (7, 32, 48, 4) and len(frames[2:]) == 5
        for frame, camera in zip(frames, cameras, strict=True):
            assert_same(frame, rastrum.render(model, camera=camera, size=(48, 32)))
    assert not frames.mask[:, [0, -1]].any() and frames.mask.any(axis=(1, 2)).all()


def test_an_even_environment_shows_a_matt_surface_in_its_own_colour():
    chalk = rastrum.Mesh(SQUARE, FACES, material=rastrum.Material((100, 150, 200), roughness=1))
    frame = shot(chalk, environment=rastrum.Environment(np.ones((2, 4, 3))), tone_map="none")
    np.testing.assert_allclose(frame.rgb[32, 32], [100, 150, 200], atol=6)
    assert (shot(chalk, environment=ROOT / "tests/gltf/lamps.hdr").color != frame.color).any()


def test_warnings_are_pythons_and_point_at_the_caller():
    with pytest.warns(rastrum.RastrumWarning) as caught:
        rastrum.render(b"mtllib gone.mtl\nusemtl red\n" + TRIANGLE_OBJ, size=8)
    assert "gone.mtl" in str(caught[0].message) and caught[0].filename == __file__
    with pytest.warns(rastrum.RastrumWarning, match="nothing was drawn"):
        shot(square(), camera=rastrum.Camera((0, 0, 2), (0, 0, 3)))


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: rastrum.render("nowhere.glb"), FileNotFoundError, "nowhere.glb"),
        (lambda: rastrum.render(b"glTF\2\0\0\0\xff\xff"), rastrum.InputError, "model"),
        (lambda: rastrum.render(b""), rastrum.InputError, "empty"),
        (lambda: rastrum.load(SAMPLE, max_triangles=3), rastrum.InputError, "triangles"),
        (lambda: rastrum.load(io.StringIO("v")), TypeError, "binary mode"),
        (lambda: rastrum.render(3), TypeError, "not int"),
        (lambda: rastrum.render(SQUARE.T, FACES), ValueError, r"vertices must have the shape \(N, 3\), not \(3, 4\)"),
        (lambda: rastrum.render(SQUARE, FACES + 1), ValueError, "vertex 4, and there are 4"),
        (lambda: rastrum.render(SQUARE, -FACES), ValueError, "vertex -3"),
        (lambda: rastrum.render(SQUARE, FACES / 2), ValueError, "whole numbers"),
        (lambda: rastrum.render(SQUARE, [0, 1, 2]), ValueError, "faces must have the shape"),
        (lambda: rastrum.Mesh(SQUARE, [[0, 1, 2], [0]]), ValueError, "rectangular"),
        (lambda: rastrum.Mesh(SQUARE * 1j), TypeError, "real numbers"),
        (lambda: rastrum.Mesh(SQUARE, FACES, uvs=np.zeros((3, 2))), ValueError, r"\(4, 2\)"),
        (lambda: rastrum.Mesh(SQUARE, FACES, colors=SQUARE), ValueError, "from 0 to 1"),
        (lambda: square(roughness=2), ValueError, "roughness"),
        (lambda: rastrum.Texture(np.zeros((0, 4, 3))), ValueError, "4x0"),
        (lambda: shot(square(), size=0), ValueError, "size"),
        (lambda: shot(square(), size=(10**6, 10**6)), ValueError, "16384"),
        (lambda: shot(square(), look="phong"), ValueError, "one of modern, "),
        (lambda: shot(square(), backgrund="red"), TypeError, "background"),
        (lambda: shot(square(), background="reddish"), ValueError, "CSS"),
        (lambda: shot(square(), exposure="high"), TypeError, "exposure"),
        (lambda: shot(square(), time=np.nan), ValueError, "finite"),
        (lambda: shot(square(), outputs=["colour"]), ValueError, "color, depth"),
        (lambda: shot(square(), outputs="depth").color, AttributeError, "outputs"),
        (lambda: shot(square(), view="top"), ValueError, "place"),
        (lambda: shot(SAMPLE, camera="none such"), ValueError, "camera"),
        (lambda: rastrum.render_views(square(), []), ValueError, "camera"),
    ],
)
def test_a_mistake_raises_a_clear_exception(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("look", LOOKS)
def test_numbers_that_are_not_finite_and_empty_meshes_draw_nothing(look):
    for vertices, faces in [(np.full((3, 3), np.nan), [[0, 1, 2]]), (SQUARE * 1e300, FACES), (np.zeros((0, 3)), [])]:
        assert not rastrum.render(vertices, faces, size=16, look=look).mask.any()
