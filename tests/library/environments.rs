//! Light from all around: maps that are made in code, and answers that follow from the conservation of energy.

use rastrum::{
    EnvironmentMap, ErrorKind, Material, Mesh, Model, Picture, Renderer, Scene, Settings, Shape, ToneMap, Transform,
};

const SIDE: u32 = 64;
/// The radiance of the furnace. It is below 1, so that too much light would show as well as too little.
const RADIANCE: f32 = 0.5;

fn ball_in_furnace(material: &Material, settings: Settings) -> Picture {
    let mut scene = Scene::new();
    scene.add_shape(&Shape::new(Mesh::sphere(1.0, 64).material(material)).unwrap(), Transform::IDENTITY).unwrap();
    let furnace = EnvironmentMap::from_pixels(4, 2, &[[RADIANCE; 3]; 8]).unwrap();
    let settings = settings.size(SIDE, SIDE).background([0; 4]).environment(&furnace).tone_map(ToneMap::None);
    Renderer::new().unwrap().render(&scene, &settings).unwrap()
}

/// The linear green of each pixel that the ball covers.
fn radiances(picture: &Picture) -> Vec<f32> {
    let covered = picture.pixels().iter().filter(|pixel| pixel[3] == u8::MAX);
    let radiances: Vec<f32> = covered.map(|pixel| ((f32::from(pixel[1]) / 255.0 + 0.055) / 1.055).powf(2.4)).collect();
    assert!(radiances.len() > 1000);
    radiances
}

#[test]
fn a_white_ball_vanishes_in_a_uniform_environment() {
    for metallic in [1.0, 0.0] {
        for roughness in [0.0, 0.3, 0.6, 1.0] {
            let material = Material::new().color([255; 4]).metallic_roughness(metallic, roughness);
            for radiance in radiances(&ball_in_furnace(&material, Settings::new())) {
                assert!((radiance / RADIANCE - 1.0).abs() < 0.03, "{metallic} {roughness}: {radiance}");
            }
        }
    }
}

#[test]
fn exposure_multiplies_the_light() {
    let chrome = Material::new().color([255; 4]).metallic_roughness(1.0, 0.0);
    for radiance in radiances(&ball_in_furnace(&chrome, Settings::new().exposure(0.4))) {
        assert!((radiance / (0.4 * RADIANCE) - 1.0).abs() < 0.03, "{radiance}");
    }
}

#[test]
fn pixels_that_are_not_light_are_refused() {
    for (width, pixel, phrase) in [
        (0, [1.0; 3], "each side"),
        (2, [1.0; 3], "2 pixels, not 1"),
        (1, [1.0, -0.5, 1.0], "-0.5"),
        (1, [f32::NAN; 3], "NaN"),
        (1, [f32::INFINITY; 3], "inf"),
    ] {
        let error = EnvironmentMap::from_pixels(width, 1, &[pixel]).unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(phrase), "{error}");
    }
    assert_eq!(EnvironmentMap::open("absent.hdr").unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_mirror_ball_shows_what_is_behind_the_camera_in_world_space() {
    // The left half of the picture is towards -z, and the right half towards +z.
    let [red, green] = [[0.25, 0.0, 0.0], [0.0, 0.25, 0.0]];
    let map = EnvironmentMap::from_pixels(4, 1, &[red, red, green, green]).unwrap();
    let mirror = Material::new().color([255; 4]).metallic_roughness(1.0, 0.0);
    let ball = Model::from_meshes([Mesh::sphere(1.0, 32).material(&mirror)]).unwrap();
    let settings =
        Settings::new().size(33, 33).target([0.0; 3]).environment(&map).exposure(2.0).tone_map(ToneMap::None);

    // 0.5 is 188 in sRGB.
    for (z, expected) in [(-4.0, [188, 0, 0, 255]), (4.0, [0, 188, 0, 255])] {
        let picture = Renderer::new().unwrap().render(&ball, &settings.clone().eye([0.0, 0.0, z])).unwrap();
        let middle = picture.pixels()[16 * 33 + 16];
        assert!(middle.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 2), "{middle:?}");
    }
}
