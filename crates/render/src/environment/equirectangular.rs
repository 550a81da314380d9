//! Pictures of the whole sphere, by longitude and latitude.
//!
//! Direction (x, y, z) is at u = 0.5 + atan2(z, x) / 2π from the left, and v = 0.5 - asin(y) / π from the top.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, Vec3};
use rastrum_pool::ThreadPool;
use rastrum_scene::HdrImage;

/// The (x, z) of the horizontal unit direction through the middle of `column`.
pub(super) fn heading(column: usize, width: usize) -> [f32; 2] {
    let (z, x) = libm::sincos(((column as f64 + 0.5) / width as f64 - 0.5) * TAU);
    [x as f32, z as f32]
}

/// A row of pixels on the unit sphere.
pub(super) struct Parallel {
    y: f32,
    radius: f32,
    /// Of the whole row.
    pub solid_angle: f32,
}

impl Parallel {
    pub fn new(row: usize, height: usize) -> Self {
        let (radius, y) = libm::sincos((row as f64 + 0.5) / height as f64 * PI);
        let thickness = area_above((row + 1) as f64 / height as f64) - area_above(row as f64 / height as f64);
        Self { y: y as f32, radius: radius as f32, solid_angle: (thickness * 2.0 * TAU) as f32 }
    }

    /// The unit direction through the middle of the pixel that has this [`heading`].
    pub fn direction(&self, [x, z]: [f32; 2]) -> Vec3 {
        Vec3::new(x * self.radius, self.y, z * self.radius)
    }
}

/// The fraction of the sphere that is above `v`.
fn area_above(v: f64) -> f64 {
    0.5 - 0.5 * libm::cos(v * PI)
}

/// The radiance from a unit `direction`, filtered bilinearly.
pub(super) fn sample(image: &HdrImage, direction: Vec3) -> Vec3 {
    use std::f32::consts::{PI, TAU};

    let (width, height) = (image.width as usize, image.height as usize);
    let u = 0.5 + libm::atan2f(direction.z, direction.x) / TAU;
    let v = 0.5 - libm::asinf(direction.y.clamp(-1.0, 1.0)) / PI;
    // One turn more keeps x positive to the left of the first column's middle.
    let x = (u + 1.0) * width as f32 - 0.5;
    let y = (v * height as f32 - 0.5).max(0.0);
    let (column, row) = (x as usize, y as usize);

    let along_row = |row: usize| {
        let pixels = &image.pixels[row.min(height - 1) * width..];
        Vec3::from(pixels[column % width]).lerp(pixels[(column + 1) % width].into(), x - column as f32)
    };
    along_row(row).lerp(along_row(row + 1), y - row as f32)
}

/// `image` at another size. Each pixel is the mean over its own solid angle, so no light is lost or gained.
pub(super) fn resample(image: &HdrImage, width: usize, height: usize, pool: &ThreadPool) -> HdrImage {
    let source_width = image.width as usize;
    let column_shares = shares(source_width, width, |u| u);
    let row_shares = shares(image.height as usize, height, area_above);

    let mut pixels = vec![[0.0; 3]; width * height];
    pool.for_each(pixels.chunks_mut(width).zip(&row_shares), |_, (row, source_rows)| {
        for (pixel, source_columns) in row.iter_mut().zip(&column_shares) {
            let mut mean = DVec3::ZERO;
            for source_row in source_rows {
                for source_column in source_columns {
                    let source = Vec3::from(image.pixels[source_row.index * source_width + source_column.index]);
                    mean += source.as_dvec3() * (source_row.weight * source_column.weight);
                }
            }
            *pixel = mean.as_vec3().into();
        }
    });
    HdrImage { width: width as u32, height: height as u32, pixels }
}

/// How much of a new row or column an old one covers.
struct Share {
    index: usize,
    weight: f64,
}

/// For each of `new_count` equal parts of an axis, the shares of the `old_count` parts that overlap it. `measure` gives
/// the area up to a fraction of the axis.
fn shares(old_count: usize, new_count: usize, measure: fn(f64) -> f64) -> Vec<Vec<Share>> {
    let edge = |index: usize, count: usize| measure(index as f64 / count as f64);
    let shares_of = |part: usize| {
        let start = edge(part, new_count);
        let end = edge(part + 1, new_count);
        let overlapping = part * old_count / new_count..((part + 1) * old_count).div_ceil(new_count);
        let share = |index: usize| {
            let overlap = edge(index + 1, old_count).min(end) - edge(index, old_count).max(start);
            Share { index, weight: overlap / (end - start) }
        };
        overlapping.map(share).collect()
    };
    (0..new_count).map(shares_of).collect()
}
