//! The settings that move the framing camera, zoom any camera, and size points.

use rastrum::{Mesh, Model, Renderer, Settings, Side};

fn cube() -> Model {
    Model::from_meshes([Mesh::cuboid([2.0; 3])]).unwrap()
}

#[test]
fn azimuth_and_elevation_place_the_eye() {
    let direction = |settings: Settings| glam::DVec3::from(cube().viewpoint(&settings).unwrap().eye).normalize();
    let expected = glam::dvec3(-(0.75_f64.sqrt()), 0.5, 0.0);
    assert!(direction(Settings::new().azimuth(-90.0).elevation(30.0)).abs_diff_eq(expected, 1e-12));
    assert!(direction(Settings::new().view(Side::Left).elevation(30.0)).abs_diff_eq(expected, 1e-12));
}

#[test]
fn zoom_magnifies_about_the_middle_of_the_picture() {
    for orthographic in [false, true] {
        let settings = Settings::new().size(200, 100).orthographic(orthographic);
        let [x, y, depth] = cube().project(&settings, [1.0; 3]).unwrap().unwrap();
        let zoomed = glam::DVec3::from(cube().project(&settings.zoom(3.0), [1.0; 3]).unwrap().unwrap());
        assert!(zoomed.abs_diff_eq(glam::dvec3(100.0 + 3.0 * (x - 100.0), 50.0 + 3.0 * (y - 50.0), depth), 1e-9));
    }
}

#[test]
fn a_large_point_shows_even_if_its_centre_is_outside_the_picture() {
    let covered = |x: f32| {
        let point = Model::from_meshes([Mesh::new([[x, 0.0, 0.0]]).polygons([[0]])]).unwrap();
        let settings = Settings::new().size(64, 64).eye([0.0, 0.0, 32.0]).target([0.0; 3]).fov(90.0).point_size(20.0);
        Renderer::new().unwrap().ids(&point, &settings).unwrap().into_iter().filter(|&id| id != 0).count()
    };
    assert_eq!([covered(0.0), covered(38.0)], [20 * 20, 4 * 20]);
}

#[test]
fn values_out_of_range_are_refused() {
    let unset = Settings::new;
    for settings in [unset().azimuth(f64::NAN), unset().elevation(91.0), unset().zoom(0.0), unset().point_size(300.0)] {
        assert!(Renderer::check(&settings).is_err());
    }
}
