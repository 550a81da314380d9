//! The Jaguar's library, with objects, bitmaps and textures that a program makes.

use std::sync::Arc;

use rastrum::jaguar::{self, Bitmap, Face, Lights, Material, Matrix, Method, Object, Texture, Vertex};
use rastrum::{ErrorKind, Model};

const RED: u16 = 0xF0FF;
const GREEN: u16 = 0x7FFF;
const BLUE: u16 = 0x00FF;

/// A roof whose two slopes have the normals (-0.6, 0, -0.8) and (0.6, 0, -0.8), with a ridge at z = -40. One slope is a
/// triangle. The last vertex has a normal of its own.
const ROOF: &str = "
    .globl roof
roof:
    dc.w 2, 5, 2, 0
    dc.l faces, vertices, materials
faces:
    dc.w -9830, 0, -13107, -32, 4, 0
    dc.w 0, $0000, 1, $0000, 2, $0000, 3, $0000
    dc.w 9830, 0, -13107, -32, 3, 1
    dc.w 1, $0000, 4, $0000, 2, $0000
vertices:
    dc.w -40, -50, -10, -9830, 0, -13107
    dc.w 0, -50, -40, 0, 0, -16384
    dc.w 0, 50, -40, 0, 0, -16384
    dc.w -40, 50, -10, -9830, 0, -13107
    dc.w 40, 0, -10, 16384, 0, 0
materials:
    dc.w $F0FF, 0
    dc.l 0
    dc.w $7FFF, 0
    dc.l 0
";

/// A square that fills columns 110 to 209 and rows 50 to 149 when [`draw`] has put it 400 units ahead.
fn square(corners: [u32; 4], material: Material) -> Object {
    let vertices = [[-50, -50, 0], [50, -50, 0], [50, 50, 0], [-50, 50, 0]].map(Vertex::new);
    jaguar::object_from_faces(&vertices, &[Face::new(corners)], &[material]).unwrap()
}

fn draw(screen: &mut Bitmap, object: &Object) {
    let ahead = Matrix::new([0; 3], [0, 0, 400]);
    screen.draw(object, &ahead, &Matrix::IDENTITY, &Lights::new(u16::MAX, &[]), Method::PlainTextures);
}

fn plain_texture(color: u16) -> Material {
    Material::new(0).textured(Texture::new(1, vec![color]).unwrap())
}

#[test]
fn planes_and_normals_are_those_worked_out_by_hand() {
    let mut vertices = [[-40, -50, -10], [0, -50, -40], [0, 50, -40], [-40, 50, -10], [40, 0, -10]].map(Vertex::new);
    vertices[4] = vertices[4].normal([16_384, 0, 0]);
    let faces = [Face::new([0, 1, 2, 3]), Face::new([1, 4, 2]).material(1)];
    let built = jaguar::object_from_faces(&vertices, &faces, &[RED, GREEN].map(Material::new)).unwrap();
    assert_eq!(built, jaguar::object(&Model::options().from_memory("roof.n3d", ROOF.as_bytes(), &[]).unwrap()));
}

#[test]
fn a_face_is_seen_from_the_side_on_which_it_runs_clockwise() {
    for (corners, expected) in [([0, 1, 2, 3], 100 * 100), ([3, 2, 1, 0], 0), ([0, 0, 2, 2], 0)] {
        let mut screen = Bitmap::new(320, 200).unwrap();
        draw(&mut screen, &square(corners, plain_texture(RED)));
        assert_eq!(screen.pixels().iter().filter(|&&pixel| pixel == RED).count(), expected, "{corners:?}");
    }
}

#[test]
fn a_malformed_face_is_an_error_that_names_it() {
    let far = [[30_000, 30_000, 0], [30_000, 30_000, 9], [30_009, 29_991, 0]];
    let vertices = [[[0, 0, 0], [9, 0, 0], [0, 9, 0]], far].concat().into_iter().map(Vertex::new).collect::<Vec<_>>();
    let cases = [
        (Face::new([]), "face 1 has 0 corners, but needs at least 3"),
        (Face::new([0, 1]), "face 1 has 2 corners, but needs at least 3"),
        (Face::new([0, 1, 6]), "face 1 uses vertex 6, but there are only 6"),
        (Face::new([0, 1, 2]).material(1), "face 1 uses material 1, but there are only 1"),
        (Face::new([0, 1, 2]).uvs([[0, 0]]), "face 1 has 3 corners, but texture coordinates for 1"),
        (Face::new([3, 4, 5]), "face 1 lies in a plane 42426 units from the origin, which 16 bits cannot hold"),
    ];
    for (face, message) in cases {
        let error = jaguar::object_from_faces(&vertices, &[Face::new([0, 1, 2]), face], &[Material::new(RED)]);
        let error = error.unwrap_err();
        assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Usage, message));
    }
}

#[test]
fn written_pixels_are_a_backdrop_and_written_z_hides_what_is_farther() {
    let mut screen = Bitmap::new(320, 200).unwrap();
    assert_eq!(screen.size(), [320, 200]);
    screen.pixels_mut().fill(BLUE);
    let row = 100 * 320;
    screen.depths_mut()[row + 150..][..3].copy_from_slice(&[399, 400, 401]);
    draw(&mut screen, &square([0, 1, 2, 3], plain_texture(RED)));
    assert_eq!([0, 150, 151, 152].map(|x| screen.pixels()[row + x]), [BLUE, BLUE, RED, RED]);
    assert_eq!([0, 150, 151, 152].map(|x| screen.depths()[row + x]), [u16::MAX, 399, 400, 400]);
}

#[test]
fn a_texture_can_be_written_between_frames_without_changing_a_copy() {
    let original = square([0, 1, 2, 3], plain_texture(RED));
    let mut changed = original.clone();
    Arc::make_mut(changed.materials_mut()[0].texture.as_mut().unwrap()).pixels_mut()[0] = GREEN;
    for (object, expected) in [(original, RED), (changed, GREEN)] {
        let mut screen = Bitmap::new(320, 200).unwrap();
        draw(&mut screen, &object);
        assert_eq!(screen.pixels()[100 * 320 + 160], expected);
    }
}

#[test]
fn a_model_from_a_file_keeps_the_best_renderer() {
    let model = Model::open("samples/rastrum.obj").unwrap();
    for time in [0.0, 7.5, f64::NAN] {
        assert_eq!(jaguar::method_at(&model, time), Method::GouraudTextures);
    }
}
