//! Every kind of camera projects points where a hand calculation does, and draws them there.

use glam::{DMat4, DVec2, DVec3};
use rastrum::{Cull, ErrorKind, Look, Mesh, Model, Projection, Renderer, Settings, Side};

const WIDTH: usize = 120;
const HEIGHT: usize = 80;

/// At (10, 2, 3) and looking along -x, so that the camera's right is -z.
const POSE: [[f64; 4]; 4] = [[0.0, 0.0, -1.0, 0.0], [0.0, 1.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0], [10.0, 2.0, 3.0, 1.0]];

/// 1 to the right of that camera, 0.5 above it and 4 ahead.
const POINT: [f64; 3] = [6.0, 2.5, 2.0];

/// A triangle that faces that camera, from 3 to 6 ahead of it.
const TRIANGLE: [[f32; 3]; 3] = [[7.0, 1.0, 4.0], [4.0, 1.25, 1.0], [5.5, 3.5, 3.25]];

struct Case {
    name: &'static str,
    settings: Settings,
    /// Where [`POINT`] lands, worked out by hand.
    pixel: [f64; 2],
}

fn blank() -> Settings {
    Settings::new().size(WIDTH as u32, HEIGHT as u32).background([0; 4]).antialias(false).light([1.0, 1.0, 1.0])
}

fn posed(projection: Projection) -> Settings {
    blank().pose(POSE).projection(projection)
}

fn by_rows(rows: [[f64; 4]; 4]) -> Projection {
    Projection::matrix(DMat4::from_cols_array_2d(&rows).transpose().to_cols_array_2d())
}

/// A perspective matrix with these first two rows, and planes at 1 and 9.
fn frustum(x: [f64; 4], y: [f64; 4]) -> Projection {
    by_rows([x, y, [0.0, 0.0, -1.25, -2.25], [0.0, 0.0, -1.0, 0.0]])
}

/// An orthographic matrix with these first two rows, and planes at -2 and 8.
fn parallel(x: [f64; 4], y: [f64; 4]) -> Projection {
    by_rows([x, y, [0.0, 0.0, -0.2, -0.6], [0.0, 0.0, 0.0, 1.0]])
}

/// A perspective matrix with a focal length of 60 pixels and this z row.
fn with_z_row(z: [f64; 4]) -> Projection {
    by_rows([[1.0, 0.0, 0.0, 0.0], [0.0, 1.5, 0.0, 0.0], z, [0.0, 0.0, -1.0, 0.0]])
}

fn cases() -> Vec<Case> {
    let case = |name, settings, pixel| Case { name, settings, pixel };
    let look_at = blank().eye([10.0, 2.0, 3.0]).target([5.0, 2.0, 3.0]).fov(90.0);
    let scaled_pose = (DMat4::from_cols_array_2d(&POSE) * DMat4::from_scale(DVec3::splat(3.0))).to_cols_array_2d();
    vec![
        // A field of 90 degrees is a focal length of 40 pixels.
        case("look-at", look_at.clone(), [70.0, 35.0]),
        case("z up", look_at.clone().up([7.0, 0.0, 2.0]), [65.0, 50.0]),
        case("z up and rolled", look_at.clone().up([0.0, 0.0, 1.0]).roll(90.0), [50.0, 45.0]),
        // The picture spans 10 at the target.
        case("look-at without perspective", look_at.orthographic(true), [68.0, 36.0]),
        case("pose", posed(Projection::perspective(90.0)), [70.0, 35.0]),
        case("scaled pose", blank().pose(scaled_pose).fov(90.0), [70.0, 35.0]),
        case("orthographic", posed(Projection::orthographic(4.0)), [80.0, 30.0]),
        case("pinhole", posed(Projection::pinhole(100.0, 80.0, 45.5, 50.25)), [70.5, 40.25]),
        case("axis outside the picture", posed(Projection::pinhole(200.0, 80.0, -10.0, 40.0)), [40.0, 30.0]),
        // NDC (0.5, -0.0625).
        case("off-centre", posed(frustum([1.0, 0.0, -0.25, 0.0], [0.0, 1.5, 0.25, 0.0])), [90.0, 42.5]),
        // NDC (0.3125, 0.1875).
        case("skewed", posed(frustum([1.0, 0.5, 0.0, 0.0], [0.0, 1.5, 0.0, 0.0])), [78.75, 32.5]),
        case("mirrored", posed(frustum([-1.0, 0.0, 0.0, 0.0], [0.0, 1.5, 0.0, 0.0])), [45.0, 32.5]),
        case("upside down", posed(frustum([1.0, 0.0, 0.0, 0.0], [0.0, -1.5, 0.0, 0.0])), [75.0, 47.5]),
        case("infinite far", posed(with_z_row([0.0, 0.0, -1.0, -2.0])), [75.0, 32.5]),
        case("reversed z", posed(with_z_row([0.0, 0.0, 1.25, 2.25])), [75.0, 32.5]),
        // NDC (0.15, 0.45).
        case("off-centre box", posed(parallel([0.25, 0.0, 0.0, -0.1], [0.0, 0.5, 0.0, 0.2])), [69.0, 22.0]),
        case("mirrored box", posed(parallel([-0.25, 0.0, 0.0, 0.0], [0.0, 0.5, 0.0, 0.0])), [45.0, 30.0]),
        // NDC (0.15, 0.15).
        case("cavalier", posed(parallel([0.25, 0.0, -0.1, -0.5], [0.0, 0.5, -0.1, -0.5])), [69.0, 34.0]),
    ]
}

/// The triangle, as the second node.
fn model() -> Model {
    let behind_camera = Mesh::new(TRIANGLE.map(|[x, y, z]| [x + 20.0, y, z])).polygons([[0, 1, 2]]);
    Model::from_meshes([behind_camera, Mesh::new(TRIANGLE).polygons([[0, 1, 2]])]).unwrap()
}

fn corners() -> [DVec3; 3] {
    TRIANGLE.map(|corner| corner.map(f64::from).into())
}

fn centre_of(pixel: usize, width: usize) -> DVec2 {
    DVec2::new((pixel % width) as f64, (pixel / width) as f64) + 0.5
}

/// For each pixel, whether its centre is in the projected triangle; `None` within `tolerance` pixels of an edge's line.
fn expected_coverage(model: &Model, settings: &Settings, tolerance: f64) -> Vec<Option<bool>> {
    let [width, height] = model.picture_size(settings).unwrap().map(|side| side as usize);
    let project = |corner: DVec3| DVec3::from(model.project(settings, corner.into()).unwrap().unwrap()).truncate();
    let [a, b, c] = corners().map(project);
    let winding = (b - a).perp_dot(c - a).signum();
    let coverage = |pixel| {
        let inside =
            |from: DVec2, to: DVec2| (to - from).normalize().perp_dot(centre_of(pixel, width) - from) * winding;
        let distance = inside(a, b).min(inside(b, c)).min(inside(c, a));
        (distance.abs() > tolerance).then_some(distance > 0.0)
    };
    let expected: Vec<_> = (0..width * height).map(coverage).collect();
    assert!(expected.iter().filter(|&&covered| covered == Some(true)).count() > 30);
    expected
}

fn assert_covers(model: &Model, settings: &Settings, tolerance: f64, name: &str) {
    let picture = Renderer::new().unwrap().render(model, settings).unwrap();
    for (pixel, expected) in expected_coverage(model, settings, tolerance).into_iter().enumerate() {
        let is_drawn = picture.pixels()[pixel][3] > 0;
        assert!(expected.is_none_or(|expected| expected == is_drawn), "{name}: pixel {pixel}");
    }
}

#[test]
fn points_project_where_a_hand_calculation_puts_them_and_back() {
    let model = model();
    for Case { name, settings, pixel: [x, y] } in cases() {
        let projected = model.project(&settings, POINT).unwrap().unwrap();
        assert!(DVec3::from(projected).abs_diff_eq(DVec3::new(x, y, 4.0), 1e-9), "{name}: {projected:?}");
        let point = model.unproject(&settings, [x, y, 4.0]).unwrap();
        assert!(DVec3::from(point).abs_diff_eq(POINT.into(), 1e-9), "{name}: {point:?}");
    }
}

#[test]
fn only_an_orthographic_camera_projects_what_is_behind_it() {
    let model = model();
    let behind = [11.0, 2.0, 3.0];
    let perspective = posed(Projection::perspective(60.0));
    assert_eq!(model.project(&perspective, behind).unwrap(), None);
    assert_eq!(model.unproject(&perspective, [1.0, 1.0, 0.0]).unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(model.project(&perspective, [f64::NAN; 3]).unwrap_err().kind(), ErrorKind::Usage);
    let projected = model.project(&posed(Projection::orthographic(4.0)), behind).unwrap().unwrap();
    assert!(DVec3::from(projected).abs_diff_eq(DVec3::new(60.0, 40.0, -1.0), 1e-9));
}

#[test]
fn every_look_draws_front_faces_where_they_project() {
    let model = model();
    for Case { name, settings, .. } in cases() {
        for &look in Look::ALL {
            let settings = settings.clone().look(look).cull(Cull::Back);
            assert_covers(&model, &settings, 0.1, &format!("{name}, {look:?}"));
        }
    }
}

#[test]
fn native_pictures_follow_every_camera_too() {
    let model = model();
    for Case { name, settings, .. } in cases() {
        for &look in Look::ALL.iter().filter(|look| look.native_size().is_some()) {
            let settings = settings.clone().look(look).cull(Cull::Back).native(true);
            assert_covers(&model, &settings, 2.5, &format!("{name}, {look:?}"));
        }
    }
}

#[test]
fn depths_and_ids_unproject_onto_the_surface() {
    let model = model();
    let mut renderer = Renderer::new().unwrap();
    let [a, b, c] = corners();
    let normal = (b - a).cross(c - a).normalize();
    for Case { name, settings, .. } in cases() {
        let depths = renderer.depths(&model, &settings).unwrap();
        let ids = renderer.ids(&model, &settings).unwrap();
        for (pixel, expected) in expected_coverage(&model, &settings, 0.1).into_iter().enumerate() {
            match expected {
                Some(true) => {
                    let projected = centre_of(pixel, WIDTH).extend(depths[pixel].into());
                    let point = DVec3::from(model.unproject(&settings, projected.into()).unwrap());
                    assert!(normal.dot(point - a).abs() < 5e-3 && ids[pixel] == 2, "{name}: pixel {pixel}");
                }
                Some(false) => assert_eq!((depths[pixel], ids[pixel]), (f32::INFINITY, 0), "{name}: pixel {pixel}"),
                None => {}
            }
        }
    }
}

/// Checks that `settings` draw just the points of the triangle that `is_kept` in the space of the camera at [`POSE`].
fn assert_clips(settings: &Settings, unclipped: &Settings, is_kept: impl Fn(DVec3) -> bool) {
    let model = model();
    let mut renderer = Renderer::new().unwrap();
    let to_camera = DMat4::from_cols_array_2d(&POSE).inverse();
    let depths = renderer.depths(&model, unclipped).unwrap();
    let coverage = expected_coverage(&model, unclipped, 0.1);
    for &look in Look::ALL {
        let picture = renderer.render(&model, &settings.clone().look(look)).unwrap();
        let mut counts = [0; 2];
        for pixel in (0..depths.len()).filter(|&pixel| coverage[pixel] == Some(true)) {
            let projected = centre_of(pixel, WIDTH).extend(depths[pixel].into());
            let point = to_camera.transform_point3(model.unproject(unclipped, projected.into()).unwrap().into());
            let [nearer, farther] = [0.02, -0.02].map(|nudge| is_kept(point + DVec3::Z * nudge));
            if nearer == farther {
                assert_eq!(picture.pixels()[pixel][3] > 0, nearer, "{look:?}: {point}");
                counts[usize::from(nearer)] += 1;
            }
        }
        assert!(counts[0] > 20 && counts[1] > 20, "{counts:?}");
    }
}

#[test]
fn near_and_far_planes_clip() {
    let is_between = |point: DVec3| (4.0..5.0).contains(&-point.z);
    let infinite = with_z_row([0.0, 0.0, -1.0, -2.0]);
    for lens in [infinite, Projection::orthographic(4.0), Projection::pinhole(90.0, 90.0, 50.0, 40.0)] {
        assert_clips(&posed(lens.near(4.0).far(5.0)), &posed(lens), is_between);
        assert_clips(&posed(lens.near(1.0).far(99.0)).near(4.0).far(5.0), &posed(lens), is_between);
    }
    assert_clips(&posed(with_z_row([0.0, 0.0, -9.0, -40.0])), &posed(infinite), is_between);
}

#[test]
fn oblique_planes_clip_as_in_opengl() {
    let x = [1.0, 0.0, 0.0, 0.0];
    let y = [0.0, 1.5, 0.0, 0.0];
    let w = [0.0, 0.0, -1.0, 0.0];
    let perspective = [x, y, [1.0, 2.0, -1.0, -8.0], w];
    let [x, y] = [[0.25, 0.0, 0.0, 0.1], [0.0, 0.5, 0.0, 0.0]];
    let orthographic = [x, y, [0.5, 1.0, -2.0, -9.0], [0.0, 0.0, 0.0, 1.0]];
    for (rows, unclipped) in [(perspective, with_z_row([0.0, 0.0, -1.0, -2.0])), (orthographic, parallel(x, y))] {
        let matrix = DMat4::from_cols_array_2d(&rows).transpose();
        assert_clips(&posed(by_rows(rows)), &posed(unclipped), |point| matrix.project_point3(point).z.abs() <= 1.0);
    }
}

#[test]
fn a_lens_alone_frames_the_model() {
    let model = Model::open("samples/rastrum.obj").unwrap();
    let off_centre = frustum([2.0, 0.0, -0.4, 0.0], [0.0, 3.0, 0.3, 0.0]).near(1e-3).far(1e9);
    for lens in [Projection::perspective(70.0), Projection::pinhole(300.0, 200.0, 40.0, 50.0), off_centre] {
        let ids = Renderer::new().unwrap().ids(&model, &blank().projection(lens)).unwrap();
        let drawn: Vec<_> = (0..ids.len()).filter(|&pixel| ids[pixel] > 0).map(|at| centre_of(at, WIDTH)).collect();
        let is_inside = |at: &DVec2| at.min_element() > 1.0 && at.x < WIDTH as f64 - 1.0 && at.y < HEIGHT as f64 - 1.0;
        assert!(drawn.len() > 200 && drawn.iter().all(is_inside), "{lens:?}: {}", drawn.len());
    }
}

#[test]
fn the_later_of_two_rival_settings_wins() {
    let lens = Projection::orthographic(4.0);
    assert_eq!(blank().eye([1.0; 3]).roll(5.0).view(Side::Top).camera("a").pose(POSE), blank().pose(POSE));
    assert_eq!(blank().fov(20.0).projection(lens), blank().projection(lens));
    assert_eq!(blank().projection(lens).fov(20.0), blank().fov(20.0));
    let aimed = model().project(&blank().pose(POSE).target(POINT), POINT).unwrap().unwrap();
    assert!(DVec3::from(aimed).abs_diff_eq(DVec3::new(60.0, 40.0, 17.25_f64.sqrt()), 1e-9));
}

#[test]
fn bad_cameras_are_errors_that_name_the_fault() {
    let [x, y, z, position] = POSE;
    let identity = DMat4::IDENTITY.to_cols_array_2d();
    let flat = [0.0, 1.0, 0.0, 0.0];
    let faults = [
        (posed(Projection::perspective(180.0)), "field of view"),
        (posed(Projection::perspective(f64::NAN)), "field of view"),
        (posed(Projection::orthographic(0.0)), "height"),
        (posed(Projection::pinhole(100.0, -100.0, 0.0, 0.0)), "focal lengths"),
        (posed(Projection::pinhole(100.0, 100.0, f64::INFINITY, 0.0)), "principal point"),
        (posed(Projection::perspective(60.0).near(0.0)), "near distance"),
        (posed(Projection::orthographic(1.0).near(f64::NAN)), "near distance"),
        (posed(Projection::perspective(60.0).near(2.0).far(1.0)), "far distance"),
        (posed(Projection::perspective(60.0).near(2.0)).far(1.0), "far distance"),
        (posed(Projection::matrix(identity)).near(2.0), "far distance"),
        (posed(Projection::matrix([[f64::NAN; 4]; 4])), "finite"),
        (posed(Projection::matrix([[0.0; 4]; 4])), "last row"),
        (posed(frustum(flat, flat)), "inverse"),
        (posed(with_z_row([0.0; 4])), "inverse"),
        (posed(with_z_row([0.0, 0.0, 3.0, -1.0])), "room between"),
        (posed(frustum([1.0, 0.0, 0.0, 2.0], flat)), "origin"),
        (blank().up([0.0; 3]), "up direction"),
        (blank().eye([1.0; 3]).target([3.0; 3]).up([-5.0; 3]), "line of sight"),
        (blank().pose([x, y, z, [f64::NAN; 4]]), "finite"),
        (blank().pose(DMat4::from_cols_array_2d(&POSE).transpose().to_cols_array_2d()), "last row"),
        (blank().pose([x, x, z, position]), "right angles"),
        (blank().pose([x, y, [0.0; 4], position]), "right angles"),
        (blank().pose([y, x, z, position]), "mirror"),
    ];
    for (settings, words) in faults {
        let error = Renderer::check(&settings).expect_err(words);
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
fn extreme_cameras_draw_without_a_panic() {
    let model = model();
    let mut renderer = Renderer::new().unwrap();
    for scale in [1e-300, 1e-30, 1e30, 1e300] {
        let pinhole = Projection::pinhole(scale, scale, scale, -scale);
        for lens in [Projection::orthographic(scale), Projection::orthographic(4.0).near(-scale), pinhole] {
            for &look in Look::ALL {
                let settings = posed(lens).look(look);
                renderer.render(&model, &settings).unwrap();
                renderer.render(&model, &settings.native(look.native_size().is_some())).unwrap();
            }
        }
    }
}
