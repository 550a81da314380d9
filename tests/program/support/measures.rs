//! What the program says of a model, and what it draws of it.

use std::path::Path;

use image::RgbaImage;
use serde_json::Value;

use super::outcome::Outcome;
use super::pictures::decode;
use super::test_dir::TestDir;

/// The answer of `rastrum info --json`.
pub struct Info(pub Value);

impl Info {
    #[track_caller]
    pub fn of(model: &Path) -> Self {
        Self(Outcome::of(TestDir::new().command("info --json").arg(model)).json())
    }

    pub fn triangles(&self) -> u64 {
        self.0["triangles"].as_u64().unwrap()
    }

    /// The sides of the model's box, shortest first.
    pub fn extents(&self) -> [f64; 3] {
        let corner = |name: &str, axis: usize| self.0["bounds"][name][axis].as_f64().unwrap();
        let mut extents = [0, 1, 2].map(|axis| corner("max", axis) - corner("min", axis));
        extents.sort_by(f64::total_cmp);
        extents
    }

    pub fn warnings(&self) -> String {
        self.0["warnings"].to_string()
    }

    /// The strings of the array under `key`.
    pub fn names(&self, key: &str) -> Vec<&str> {
        self.0[key].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect()
    }
}

/// The picture that `rastrum render` draws of `model` with `flags`, warnings or none.
#[track_caller]
pub fn picture_of(model: &Path, flags: &str) -> RgbaImage {
    decode(Outcome::of(TestDir::new().command(&format!("render {flags} -o -")).arg(model)).success())
}

/// The mean absolute difference of the red, green and blue bytes of two pictures.
pub fn mean_difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let pixel_sum = |(a, b): (&image::Rgba<u8>, &image::Rgba<u8>)| -> u64 {
        (0..3).map(|channel| u64::from(a[channel].abs_diff(b[channel]))).sum()
    };
    let sum: u64 = a.pixels().zip(b.pixels()).map(pixel_sum).sum();
    sum as f64 / f64::from(3 * a.width() * a.height())
}
