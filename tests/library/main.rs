//! The library's promises that the program does not exercise.

mod buffers;
mod cameras;
mod clouds;
mod deform;
mod drawing;
mod edits;
mod environments;
mod framing;
#[cfg(feature = "game")]
mod game;
mod jaguar;
mod orthographic;
mod palettes;
mod rigs;
mod scenes;

use std::thread;

use rastrum::{ErrorKind, Model, Picture, Renderer, Settings};

fn sample() -> Model {
    Model::open("samples/rastrum.obj").unwrap()
}

fn small() -> Settings {
    Settings::new().size(96, 64)
}

#[test]
fn a_used_renderer_and_buffer_give_the_picture_of_fresh_ones() {
    let (model, mut renderer) = (sample(), Renderer::new().unwrap());
    renderer.render(&model, &Settings::new().size(200, 300).turn(90.0)).unwrap();
    let mut pixels = vec![[7; 4]; 96 * 64];
    renderer.render_into(&model, &small(), &mut pixels).unwrap();
    let fresh = Renderer::new().unwrap().render(&sample(), &small()).unwrap();
    assert!(pixels.as_flattened() == fresh.bytes());
}

#[test]
fn threads_can_share_a_model_and_be_handed_a_renderer() {
    let model = &sample();
    let [first, second] = thread::scope(|scope| {
        let renderers = [(); 2].map(|()| Renderer::new().unwrap());
        let workers = renderers.map(|mut renderer| scope.spawn(move || renderer.render(model, &small()).unwrap()));
        workers.map(|worker| worker.join().unwrap())
    });
    assert!(first.report().blank().is_none() && first.pixels() == second.pixels());
}

#[test]
fn a_model_in_memory_cannot_reach_the_disk() {
    let obj = b"mtllib samples/rastrum.mtl\nusemtl paper\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    assert!(Model::options().from_memory("a.obj", obj, &[]).unwrap().warnings()[0].contains("no such file"));
    assert_eq!(Model::options().read("a.obj", &obj[..]).unwrap().warnings().len(), 0);
}

#[test]
fn errors_say_whose_fault_they_are() {
    let (model, mut renderer) = (sample(), Renderer::new().unwrap());
    let picture = Picture::new(8, 8).unwrap();
    assert_eq!(Model::open("absent.obj").unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(picture.save("nowhere/out.png").unwrap_err().kind(), ErrorKind::Output);
    assert_eq!(picture.encode("doc").unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(renderer.render(&model, &small().size(u32::MAX, u32::MAX)).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(renderer.render_into(&model, &small(), &mut [[0; 4]; 5]).unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn depths_normals_and_ids_follow_a_mesh_that_is_moved() {
    let square = || {
        rastrum::Mesh::new([[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]])
            .polygons([[0, 1, 2, 3]])
    };
    let (mut model, mut renderer) = (Model::from_meshes([square(), square()]).unwrap(), Renderer::new().unwrap());
    let turned_and_nearer = [[0.8, 0.0, -0.6, 0.0], [0.0, 1.0, 0.0, 0.0], [0.6, 0.0, 0.8, 0.0], [0.0, 0.0, 2.0, 1.0]];
    model.set_transform(1, turned_and_nearer).unwrap();
    for is_orthographic in [false, true] {
        let view = Settings::new().size(9, 9).eye([0.0, 0.0, 10.0]).target([0.0; 3]).orthographic(is_orthographic);
        let (depths, ids) = (renderer.depths(&model, &view).unwrap(), renderer.ids(&model, &view).unwrap());
        assert!(
            (depths[40] - 8.0).abs() < 0.01 && depths[0] == f32::INFINITY && (ids[40], ids[0]) == (2, 0),
            "{}",
            depths[40]
        );
        assert!(
            glam::Vec3::from(renderer.normals(&model, &view).unwrap()[40]).abs_diff_eq([0.6, 0.0, 0.8].into(), 0.01)
        );
    }
    assert!(
        model.set_transform(2, turned_and_nearer).is_err() && Model::from_meshes([square().polygons([[4]])]).is_err()
    );
}
