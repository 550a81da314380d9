//! Colour, depth, normals and ids from one call.

use std::path::Path;

use glam::{DVec3, Vec3};
use rastrum::{Blank, Buffers, Cull, ErrorKind, Look, Mesh, Model, Picture, Renderer, Settings, Shading, Simd};

/// Of the square picture. With a field of 90 degrees, the focal length is half of it.
const SIDE: usize = 96;

/// All four buffers of one frame.
#[derive(PartialEq)]
struct Drawn {
    pixels: Vec<[u8; 4]>,
    depths: Vec<f32>,
    normals: Vec<[f32; 3]>,
    ids: Vec<u32>,
}

impl Drawn {
    /// Buffers of values that no test expects.
    fn unwritten(count: usize) -> Self {
        Self {
            pixels: vec![[1, 2, 3, 4]; count],
            depths: vec![-7.0; count],
            normals: vec![[-7.0; 3]; count],
            ids: vec![7777; count],
        }
    }

    fn together(renderer: &mut Renderer, model: &Model, settings: &Settings) -> Self {
        let [width, height] = model.picture_size(settings).unwrap();
        let mut drawn = Self::unwritten((width * height) as usize);
        let Self { pixels, depths, normals, ids } = &mut drawn;
        let buffers = Buffers::new().color(pixels).depth(depths).normals(normals).ids(ids);
        renderer.render_buffers(model, settings, buffers).unwrap();
        drawn
    }

    /// Draws them together, and checks that each is what it is when drawn alone.
    fn checked(model: &Model, settings: &Settings) -> Self {
        let renderer = &mut Renderer::options().threads(2).build().unwrap();
        let drawn = Self::together(renderer, model, settings);
        assert!(drawn.pixels == renderer.render(model, settings).unwrap().pixels(), "colours: {settings:?}");
        assert!(drawn.depths == renderer.depths(model, settings).unwrap(), "depths: {settings:?}");
        assert!(drawn.normals == renderer.normals(model, settings).unwrap(), "normals: {settings:?}");
        assert!(drawn.ids == renderer.ids(model, settings).unwrap(), "ids: {settings:?}");
        drawn
    }

    fn has_same_geometry(&self, other: &Self) -> bool {
        self.depths == other.depths && self.normals == other.normals && self.ids == other.ids
    }
}

/// From the origin along -z.
fn pinhole() -> Settings {
    Settings::new().size(SIDE as u32, SIDE as u32).eye([0.0; 3]).target([0.0, 0.0, -1.0]).fov(90.0)
}

/// The point at a distance of 1 ahead that [`pinhole`] shows at `x` and `y`, in pixels from the top left corner.
fn ray(x: f64, y: f64) -> DVec3 {
    let half = SIDE as f64 / 2.0;
    DVec3::new(x / half - 1.0, 1.0 - y / half, -1.0)
}

fn index(x: usize, y: usize) -> usize {
    y * SIDE + x
}

/// The quadrilateral that [`pinhole`] shows between the columns `left` and `right` and the rows 12 and 84. `distance`
/// says how far ahead it is along a [`ray`].
fn panel(left: f64, right: f64, distance: impl Fn(DVec3) -> f64) -> Mesh {
    let rays = [ray(left, 84.0), ray(right, 84.0), ray(right, 12.0), ray(left, 12.0)];
    Mesh::new(rays.map(|ray| (ray * distance(ray)).as_vec3().into())).polygons([[0, 1, 2, 3]])
}

#[test]
fn a_tilted_plane_has_its_depths_and_its_normal_to_float_precision() {
    let normal = DVec3::new(0.36, 0.48, 0.8);
    for scale in [1e-3, 1.0, 1e5] {
        let distance = |ray: DVec3| -4.0 * scale / normal.dot(ray);
        let model = Model::from_meshes([panel(12.0, 84.0, distance)]).unwrap();
        let drawn = Drawn::checked(&model, &pinhole());
        for y in 0..SIDE {
            for x in 0..SIDE {
                let pixel = index(x, y);
                let found = (drawn.depths[pixel], drawn.normals[pixel], drawn.ids[pixel]);
                if !(12..84).contains(&x) || !(12..84).contains(&y) {
                    assert_eq!(found, (f32::INFINITY, [0.0; 3], 0));
                    continue;
                }
                let expected = distance(ray(x as f64 + 0.5, y as f64 + 0.5));
                assert!((f64::from(drawn.depths[pixel]) / expected - 1.0).abs() < 1e-6, "{found:?}, not {expected}");
                assert!(Vec3::from(drawn.normals[pixel]).abs_diff_eq(normal.as_vec3(), 1e-6), "{found:?}");
                assert_eq!(drawn.ids[pixel], 1);
            }
        }
    }
}

#[test]
fn an_orthographic_camera_gives_true_depths_of_faces_and_lines() {
    // The view is 2 units high, so a pixel is 1/48. The plane is z = -3 - 0.75 x, and the line lies in it.
    let on_plane = |x: f32, y: f32| [x, y, -3.0 - 0.75 * x];
    let corners = [on_plane(-0.5, -0.5), on_plane(0.5, -0.5), on_plane(0.5, 0.5), on_plane(-0.5, 0.5)];
    let line = Mesh::new([on_plane(-0.25, 7.5 / 48.0), on_plane(0.25, 7.5 / 48.0)]).polygons([[0, 1]]);
    let model = Model::from_meshes([Mesh::new(corners).polygons([[0, 1, 2, 3]]), line]).unwrap();
    let drawn = Drawn::checked(&model, &pinhole().orthographic(true));
    for x in 38..58 {
        let expected = 3.0 + 0.75 * (x as f32 + 0.5 - 48.0) / 48.0;
        for (pixel, id) in [(index(x, 60), 1), (index(x, 40), 2)] {
            assert_eq!(drawn.ids[pixel], id);
            assert!((drawn.depths[pixel] - expected).abs() < 2e-6, "{}, not {expected}", drawn.depths[pixel]);
        }
        assert!(Vec3::from(drawn.normals[index(x, 60)]).abs_diff_eq(Vec3::new(0.6, 0.0, 0.8), 1e-6));
    }
}

#[test]
fn a_far_surface_costs_a_near_one_no_precision() {
    let model = Model::from_meshes([panel(12.0, 48.0, |_| 0.123_456_7), panel(48.0, 84.0, |_| 3e7)]).unwrap();
    let depths = Drawn::checked(&model, &pinhole().near(0.01)).depths;
    assert!((depths[index(20, 48)] / 0.123_456_7 - 1.0).abs() < 3e-7);
    assert!((depths[index(70, 48)] / 3e7 - 1.0).abs() < 3e-7);
}

#[test]
fn normals_are_interpolated_to_unit_length_on_the_side_that_is_seen() {
    let [left, right] = [[-0.6, 0.0, 0.8], [0.6, 0.0, 0.8]];
    let model = Model::from_meshes([panel(12.0, 84.0, |_| 2.0).normals([left, right, right, left])]).unwrap();
    let from_behind = pinhole().eye([0.0, 0.0, -4.0]).target([0.0, 0.0, -3.0]).cull(Cull::None);
    // From behind, both the mesh's sides and its normals' x are mirrored, and then the normals are reversed.
    for (settings, x_sign) in [(pinhole(), 1.0), (from_behind, -1.0)] {
        for shading in [Shading::Smooth, Shading::Gouraud, Shading::Unlit] {
            let normals = Drawn::checked(&model, &settings.clone().shading(shading)).normals;
            for x in 12..84 {
                let across = (x as f32 + 0.5 - 48.0) / 36.0;
                let expected = Vec3::new(0.6 * across * x_sign, 0.0, 0.8).normalize();
                assert!(Vec3::from(normals[index(x, 30)]).abs_diff_eq(expected, 1e-6), "column {x}, {shading:?}");
            }
        }
    }
}

#[test]
fn the_nearest_blended_surface_counts_from_an_alpha_of_64() {
    let glass = |right: f64, distance: f64, alpha: u8| panel(12.0, right, |_| distance).color([200, 0, 0, alpha]);
    let layers = [glass(24.0, 2.0, 64), glass(36.0, 4.0, 200), glass(48.0, 1.0, 63), panel(12.0, 84.0, |_| 8.0)];
    let drawn = Drawn::checked(&Model::from_meshes(layers).unwrap(), &pinhole());
    let pixels = [18, 30, 42].map(|x| index(x, 48));
    assert_eq!(pixels.map(|pixel| drawn.ids[pixel]), [1, 2, 4]);
    assert_eq!(pixels.map(|pixel| drawn.depths[pixel]), [2.0, 4.0, 8.0]);
}

#[test]
fn a_line_has_its_true_depth_though_a_bias_draws_it_over_a_face() {
    let ends = [ray(20.0, 40.5), ray(70.0, 40.5)].map(|ray| (ray * 5.0).as_vec3().into());
    let model = Model::from_meshes([panel(12.0, 84.0, |_| 5.0), Mesh::new(ends).polygons([[0, 1]])]).unwrap();
    let drawn = Drawn::checked(&model, &pinhole());
    let pixel = index(48, 40);
    assert_eq!((drawn.ids[pixel], drawn.normals[pixel]), (2, [0.0, 0.0, 1.0]));
    assert!((drawn.depths[pixel] - 5.0).abs() < 2e-6, "{}", drawn.depths[pixel]);
}

/// Twenty nodes that share a mesh, and so a draw: a triangle at z = -48, moved 4 units to the right for each.
fn row_of_instances() -> Model {
    let nodes: Vec<_> = (0..20).map(|x| format!(r#"{{"mesh":0,"translation":[{},0,-48]}}"#, 4 * x - 40)).collect();
    let gltf = format!(
        r#"{{"asset":{{"version":"2.0"}},"scenes":[{{"nodes":{:?}}}],"nodes":[{}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}}}}]}}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"}}],
        "bufferViews":[{{"buffer":0,"byteLength":36}}],"buffers":[{{"uri":"a.bin","byteLength":36}}]}}"#,
        Vec::from_iter(0..20),
        nodes.join(","),
    );
    let positions = [0.0, 0.0, 0.0, 4.0, 0.0, 0.0, 0.0, 4.0, 0.0].map(f32::to_le_bytes);
    Model::options().from_memory("a.gltf", gltf.as_bytes(), &[("a.bin", positions.as_flattened())]).unwrap()
}

#[test]
fn each_instance_of_a_mesh_has_its_own_id() {
    let ids = Drawn::checked(&row_of_instances(), &pinhole()).ids;
    for node in 0..20 {
        assert_eq!(ids[index(8 + 4 * node, 47)], node as u32 + 1);
    }
}

/// Panes whose alpha runs through the cutoff, by vertex colours and by a filtered texture, in front of a wall.
fn fading_panes() -> Model {
    let mut texture = Picture::new(2, 2).unwrap();
    texture.pixels_mut().copy_from_slice(&[[255, 0, 0, 0], [0, 255, 0, 255], [0, 0, 255, 130], [9, 9, 9, 20]]);
    let uvs = [[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 3.0]];
    let textured = panel(12.0, 60.0, |ray| 3.0 + ray.x).texture(&texture, uvs);
    let colored = panel(36.0, 84.0, |ray| 3.0 - ray.y).vertex_colors([60, 64, 70, 62].map(|alpha| [0, 99, 0, alpha]));
    Model::from_meshes([textured, colored, panel(24.0, 72.0, |_| 3.2)]).unwrap()
}

#[test]
fn no_look_or_way_of_shading_changes_depths_normals_or_ids() {
    let scenes = Path::new("tests/release/scenes");
    let open = |name: &str| Model::open(scenes.join(name)).unwrap();
    let framed = Settings::new().size(150, 70);
    let cases = [
        (Model::open("samples/rastrum.obj").unwrap(), framed.clone()),
        (open("alpha.gltf"), framed.clone()),
        (open("maps.gltf"), framed.clone()),
        (open("lights.gltf"), framed.clone().orthographic(true)),
        (open("skin.gltf"), framed.time(0.4)),
        (fading_panes(), pinhole().near(2.6)),
    ];
    for (model, settings) in cases {
        let plain = Drawn::checked(&model, &settings);
        assert!(plain.ids.iter().any(|&id| id != 0));
        let mut others: Vec<_> = Look::ALL.iter().map(|&look| settings.clone().look(look)).collect();
        others.push(settings.clone().antialias(false));
        others.push(settings.clone().edges(true));
        others.push(settings.clone().shading(Shading::Gouraud));
        others.push(settings.clone().shading(Shading::Unlit));
        others.push(settings.clone().look(Look::Spotlight).light([0.0, 1.0, 1.0]));
        for other in others {
            assert!(Drawn::checked(&model, &other).has_same_geometry(&plain), "{other:?}");
        }

        // These change the geometry itself, or the lens.
        Drawn::checked(&model, &settings.clone().shading(Shading::Flat));
        Drawn::checked(&model, &settings.clone().shading(Shading::Wire));
        for &look in Look::ALL.iter().filter(|look| look.native_size().is_some()) {
            Drawn::checked(&model, &settings.clone().look(look).native(true));
        }
    }
}

#[test]
fn the_values_are_the_same_at_every_simd_level_and_thread_count() {
    let model = Model::open("tests/release/scenes/alpha.gltf").unwrap();
    let settings = Settings::new().size(203, 131);
    let expected = Drawn::checked(&model, &settings);
    for simd in [Simd::Scalar, Simd::Sse4, Simd::Avx2, Simd::Avx512, Simd::Neon] {
        for threads in [1, 5].into_iter().filter(|_| simd.is_available()) {
            let renderer = &mut Renderer::options().simd(simd).threads(threads).build().unwrap();
            assert!(Drawn::together(renderer, &model, &settings) == expected, "{simd:?}, {threads} threads");
        }
    }
}

/// An I, Robot ROM with two objects, each a white triangle.
fn rom_of_two_objects() -> Model {
    let vertices = [0, 0, 0, 1, 90, 0, 0, 1, 0, 90, 0, 1];
    let surface = [0x4000, 0, 4, 0x8008];
    let object = [0x2000, 0x200C, 0x0007, 0x8000];
    let mut words: Vec<u16> = [&vertices[..], &surface, &object, &object].concat();
    words.resize(0x6000, 0);
    let bytes: Vec<u8> = words.into_iter().flat_map(u16::to_be_bytes).collect();
    Model::options().from_memory("a.bin", &bytes, &[]).unwrap()
}

#[test]
fn a_contact_sheet_has_each_objects_values_in_its_cell() {
    let model = rom_of_two_objects();
    assert!(model.is_collection() && model.objects().len() == 2);
    let drawn = Drawn::checked(&model, &Settings::new().size(200, 100).look(Look::Modern).antialias(false));
    let background = drawn.pixels[0];
    // The labels are in the rows below these.
    for pixel in 0..200 * 80 {
        let is_object = drawn.pixels[pixel] != background;
        let cell = (pixel % 200 / 100) as u32;
        assert_eq!(drawn.ids[pixel], if is_object { cell + 1 } else { 0 });
        assert_eq!(drawn.depths[pixel].is_finite(), is_object);
    }
    assert!(drawn.ids.contains(&1) && drawn.ids.contains(&2));
}

#[test]
fn the_report_says_why_nothing_was_drawn_without_colours_too() {
    let model = Model::from_meshes([panel(12.0, 84.0, |_| 2.0)]).unwrap();
    let mut renderer = Renderer::new().unwrap();
    let mut ids = vec![7; SIDE * SIDE];
    let mut blank =
        |settings| renderer.render_buffers(&model, &settings, Buffers::new().ids(&mut ids)).unwrap().blank();
    assert_eq!(blank(pinhole()), None);
    assert_eq!(blank(pinhole().target([0.0, 0.0, 1.0])), Some(Blank::OutOfView));
    assert!(ids.iter().all(|&id| id == 0));
}

#[test]
fn a_buffer_of_the_wrong_length_or_none_is_an_error_and_nothing_is_written() {
    let model = Model::from_meshes([panel(12.0, 84.0, |_| 2.0)]).unwrap();
    let mut renderer = Renderer::new().unwrap();
    let mut assert_refused = |buffers: Buffers, words: &str| {
        let error = renderer.render_buffers(&model, &pinhole(), buffers).unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(words), "{error}");
    };
    let mut drawn = Drawn::unwritten(SIDE * SIDE);
    assert_refused(Buffers::new(), "no buffer");
    assert_refused(Buffers::new().color(&mut []).ids(&mut drawn.ids), "holds 0 pixels, but the picture has 9216");
    assert_refused(Buffers::new().color(&mut drawn.pixels).depth(&mut drawn.depths[1..]), "depth buffer holds 9215");
    assert_refused(Buffers::new().normals(&mut drawn.normals[..5]), "normals holds 5");
    assert_refused(Buffers::new().ids(&mut vec![0; 9217]), "ids holds 9217");
    assert!(drawn == Drawn::unwritten(SIDE * SIDE));
}
