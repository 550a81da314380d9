//! The built-in studio as a room of soft boxes, and the test that prefilters it into `studio.bin`.
//!
//! After a change here, run `RASTRUM_RENEW=studio cargo test -p rastrum-render --lib studio_design`.
//!
//! A surface that faces the camera gets a little over 1 of neutral light, so that PBR Neutral shows its own colour. In
//! the default view a cube's top, front and side get about 1.3, 1.0 and 0.7.
//!
//! The room is level for the default camera, which looks down into it. Azimuths are degrees to the right from the
//! camera's side, and elevations degrees above the room's horizon.

use glam::{Vec2, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_scene::HdrImage;

use crate::environment::cells::CellTree;
use crate::environment::equirectangular::{Parallel, heading};
use crate::environment::irradiance::Irradiance;
use crate::environment::prefilter::{Prefiltered, prefilter};
use crate::environment::studio::{FILE, LAYOUT};

/// The default camera's elevation.
const CAMERA_ELEVATION: f32 = 20.0;

/// The grey of the floor, the walls and the ceiling at each elevation. Upright faces mirror the floor at about -20, so
/// it is lightest there. The dark foot of the walls draws the horizon that makes chrome look like chrome.
const ROOM: [(f32, f32); 8] =
    [(-90.0, 0.2), (-55.0, 0.32), (-18.0, 0.62), (-5.0, 0.56), (0.0, 0.07), (14.0, 0.12), (45.0, 0.27), (90.0, 0.38)];

/// A glowing rectangle that faces the middle of the room. Angles are in degrees.
struct Panel {
    azimuth: f32,
    elevation: f32,
    half_size: Vec2,
    /// How far the edge fades to either side.
    feather: f32,
    /// The fraction by which the corners are dimmer than the middle.
    vignette: f32,
    radiance: Vec3,
    /// The fraction of its radiance that counts as diffuse light. A rim light that is strong enough to outline a black
    /// model would otherwise fill the shade that gives a white one its form.
    diffuse: f32,
}

/// Which of a surface's two reflections the room is drawn for.
#[derive(Clone, Copy)]
enum Reflection {
    Diffuse,
    Specular,
}

/// Later panels hide earlier ones.
const PANELS: [Panel; 8] = [
    // A pool of light on the floor, which a model's front mirrors in the default view.
    Panel {
        azimuth: -66.0,
        elevation: -22.0,
        half_size: Vec2::new(34.0, 11.0),
        feather: 16.0,
        vignette: 0.0,
        radiance: Vec3::splat(1.05),
        diffuse: 0.8,
    },
    // The backdrop, which a model's top mirrors in the default view.
    Panel {
        azimuth: 180.0,
        elevation: 24.0,
        half_size: Vec2::new(30.0, 12.0),
        feather: 8.0,
        vignette: 0.4,
        radiance: Vec3::splat(1.15),
        diffuse: 1.0,
    },
    // Around the camera, for a face that is seen head-on.
    Panel {
        azimuth: 2.0,
        elevation: 19.0,
        half_size: Vec2::new(32.0, 13.0),
        feather: 8.0,
        vignette: 0.3,
        radiance: Vec3::splat(1.12),
        diffuse: 0.7,
    },
    // The key light, a little warm.
    Panel {
        azimuth: -48.0,
        elevation: 45.0,
        half_size: Vec2::new(17.0, 15.0),
        feather: 1.5,
        vignette: 0.35,
        radiance: Vec3::new(10.9, 10.7, 10.3),
        diffuse: 1.0,
    },
    // The fill light, a little cool.
    Panel {
        azimuth: 68.0,
        elevation: 18.0,
        half_size: Vec2::new(9.0, 20.0),
        feather: 1.5,
        vignette: 0.35,
        radiance: Vec3::new(4.7, 4.9, 5.3),
        diffuse: 0.75,
    },
    // A strip overhead.
    Panel {
        azimuth: 80.0,
        elevation: 74.0,
        half_size: Vec2::new(22.0, 5.0),
        feather: 1.5,
        vignette: 0.3,
        radiance: Vec3::splat(6.5),
        diffuse: 1.0,
    },
    // The stronger rim light, opposite the key.
    Panel {
        azimuth: 138.0,
        elevation: 18.0,
        half_size: Vec2::new(6.0, 32.0),
        feather: 1.5,
        vignette: 0.3,
        radiance: Vec3::new(13.4, 14.0, 15.0),
        diffuse: 0.35,
    },
    // The weaker rim light.
    Panel {
        azimuth: -136.0,
        elevation: 16.0,
        half_size: Vec2::new(5.0, 30.0),
        feather: 1.5,
        vignette: 0.3,
        radiance: Vec3::splat(11.0),
        diffuse: 0.2,
    },
];

impl Panel {
    /// The radiance from a unit `direction` of the room, given what is `behind` the panel.
    fn over(&self, behind: Vec3, direction: Vec3, reflection: Reflection) -> Vec3 {
        let forward = direction_at(self.azimuth, self.elevation);
        let right = direction_at(self.azimuth + 90.0, 0.0);
        let angle_along = |axis: Vec3| libm::atan2f(direction.dot(axis), direction.dot(forward)).to_degrees().abs();
        let angles = Vec2::new(angle_along(right), angle_along(forward.cross(right)));

        let inside = (self.half_size + self.feather - angles) / (2.0 * self.feather);
        let coverage = smoothstep(inside.x) * smoothstep(inside.y);
        let off_centre = ((angles / self.half_size).length_squared() / 2.0).min(1.0);
        let radiance = match reflection {
            Reflection::Diffuse => self.radiance * self.diffuse,
            Reflection::Specular => self.radiance,
        };
        behind.lerp(radiance * (1.0 - self.vignette * off_centre), coverage)
    }
}

fn direction_at(azimuth: f32, elevation: f32) -> Vec3 {
    let (x, z) = libm::sincosf(azimuth.to_radians());
    let (y, radius) = libm::sincosf(elevation.to_radians());
    Vec3::new(x * radius, y, z * radius)
}

fn smoothstep(t: f32) -> f32 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The room without its panels.
fn room_grey(elevation: f32) -> f32 {
    let above = ROOM.partition_point(|&(stop, _)| stop < elevation).clamp(1, ROOM.len() - 1);
    let (low, low_grey) = ROOM[above - 1];
    let (high, high_grey) = ROOM[above];
    low_grey + (high_grey - low_grey) * (elevation - low) / (high - low)
}

/// The light from a unit direction of view space.
fn radiance(view: Vec3, reflection: Reflection) -> Vec3 {
    let (sine, cosine) = libm::sincosf(CAMERA_ELEVATION.to_radians());
    let direction = Vec3::new(view.x, view.y * cosine + view.z * sine, view.z * cosine - view.y * sine);
    let room = Vec3::splat(room_grey(libm::asinf(direction.y.clamp(-1.0, 1.0)).to_degrees()));
    PANELS.iter().fold(room, |behind, panel| panel.over(behind, direction, reflection))
}

fn picture(reflection: Reflection) -> HdrImage {
    const WIDTH: usize = 1024;
    const HEIGHT: usize = 512;

    let mut pixels = Vec::new();
    for row in 0..HEIGHT {
        let parallel = Parallel::new(row, HEIGHT);
        for column in 0..WIDTH {
            pixels.push(radiance(parallel.direction(heading(column, WIDTH)), reflection).to_array());
        }
    }
    HdrImage { width: WIDTH as u32, height: HEIGHT as u32, pixels }
}

/// The file that `studio.rs` reads.
fn to_bytes(Prefiltered { irradiance, radiance }: &Prefiltered) -> Vec<u8> {
    let vectors = irradiance.harmonics.into_iter().chain([irradiance.sun_direction, irradiance.sun_color]);
    let floats = vectors.flat_map(|vector| vector.to_array()).chain([radiance.scale]);
    floats.flat_map(f32::to_le_bytes).chain(radiance.texels.iter().flat_map(|texel| texel.to_le_bytes())).collect()
}

#[test]
fn the_built_in_studio_is_this_room_prefiltered() {
    let pool = ThreadPool::new(0);
    let irradiance = Irradiance::new(&CellTree::new(&picture(Reflection::Diffuse), &pool));
    let radiance = prefilter(&picture(Reflection::Specular), LAYOUT, &pool).radiance;
    let bytes = to_bytes(&Prefiltered { irradiance, radiance });
    if std::env::var("RASTRUM_RENEW").is_ok_and(|names| names.split(',').any(|name| name == "studio")) {
        std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/src/environment/studio.bin"), bytes).unwrap();
    } else {
        assert!(bytes == FILE, "studio.bin is out of date; if that is meant, run this test with RASTRUM_RENEW=studio");
    }
}
