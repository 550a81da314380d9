//! Colours and finished pictures: their files, and the conversions at which NumPy is slow.

use std::path::PathBuf;

use numpy::{PyReadonlyArray2, PyReadonlyArray3, PyReadwriteArray3, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rastrum::Picture;

use crate::arrays::Image;
use crate::work::without_gil;

/// The red, green, blue and alpha of a colour in any of CSS's notations.
#[pyfunction]
pub fn parse_color(text: &str) -> Option<(u8, u8, u8, u8)> {
    let color::Rgba8 { r, g, b, a } = color::parse_color(text).ok()?.to_alpha_color::<color::Srgb>().to_rgba8();
    Some((r, g, b, a))
}

#[pyfunction]
pub fn save_picture(py: Python<'_>, pixels: PyReadonlyArray3<'_, u8>, path: PathBuf) -> PyResult<()> {
    let Image { width, height, pixels } = Image::of(&pixels)?;
    without_gil(py, || Picture::from_pixels(width, height, pixels)?.save(path))
}

#[pyfunction]
pub fn encode_picture(
    py: Python<'_>,
    pixels: PyReadonlyArray3<'_, u8>,
    extension: &str,
    threads: usize,
) -> PyResult<Vec<u8>> {
    let Image { width, height, pixels } = Image::of(&pixels)?;
    without_gil(py, || Picture::from_pixels(width, height, pixels)?.with_threads(threads).encode(extension))
}

/// A PNG of one 8-bit channel, encoded on the caller's thread.
#[pyfunction]
pub fn encode_mask(py: Python<'_>, levels: PyReadonlyArray2<'_, u8>) -> PyResult<Vec<u8>> {
    let width = levels.shape()[1].try_into()?;
    let levels = levels.as_slice()?;
    Ok(without_gil(py, || Ok(rastrum_formats::mask_png(levels, width, 1)))??)
}

/// Copies the red, green and blue of `rgba` to `rgb`.
#[pyfunction]
pub fn drop_alpha(rgba: PyReadonlyArray3<'_, u8>, mut rgb: PyReadwriteArray3<'_, u8>) -> PyResult<()> {
    let from = Image::<u8, 4>::of(&rgba)?.pixels;
    let to = rgb.as_slice_mut()?;
    let Some((last, others)) = from.split_last().filter(|_| to.len() == 3 * from.len()) else {
        return Err(PyValueError::new_err("the two pictures must have the same size"));
    };
    // Whole words are faster, and the next pixel overwrites each alpha.
    for (index, pixel) in others.iter().enumerate() {
        to[3 * index..][..4].copy_from_slice(pixel);
    }
    to[3 * others.len()..].copy_from_slice(&last[..3]);
    Ok(())
}

/// Gives each pixel the colour that it has over an opaque `background`, and leaves its alpha.
#[pyfunction]
pub fn flatten_onto(mut rgba: PyReadwriteArray3<'_, u8>, background: [u8; 3]) -> PyResult<()> {
    for [color @ .., alpha] in rgba.as_slice_mut()?.as_chunks_mut::<4>().0 {
        if *alpha == u8::MAX || *color == background {
            continue;
        }
        let weight = u32::from(*alpha);
        for (channel, behind) in color.iter_mut().zip(background) {
            *channel = ((u32::from(*channel) * weight + u32::from(behind) * (255 - weight) + 127) / 255) as u8;
        }
    }
    Ok(())
}
