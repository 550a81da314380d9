//! TGA2CRY's changes to a picture's geometry, which come in a fixed order whatever the order of the options.

use glam::UVec2;
use rastrum_scene::Image;

use super::options::{Crop, Options};
use super::resize::{letterbox, resize};
use crate::tools::error::ToolError;

/// Flips, rotates, crops and resizes, in that order.
pub(super) fn apply(source: &Image, options: &Options) -> Result<Image, ToolError> {
    let width = source.width();
    let height = source.height();
    let crop = checked_crop(UVec2::new(width, height), options)?;

    // Each pixel of the result is traced back through the steps, last first.
    let image = Image::from_fn(crop.size.x, crop.size.y, |x, y| {
        let mut at = crop.origin + UVec2::new(x, y);
        if options.rotate {
            at = UVec2::new(at.y, height - 1 - at.x);
        }
        if options.flip_x {
            at.x = width - 1 - at.x;
        }
        if options.flip_y {
            at.y = height - 1 - at.y;
        }
        source.pixel(at.x, at.y)
    });

    Ok(match options.resize {
        Some(size) if options.keep_aspect => letterbox(&image, size, options.filter),
        Some(size) => resize(&image, size, options.filter),
        None => image,
    })
}

/// The part of the rotated picture to keep. The original also requires it to fit the picture before rotation.
fn checked_crop(size: UVec2, options: &Options) -> Result<Crop, ToolError> {
    let rotated_size = if options.rotate { UVec2::new(size.y, size.x) } else { size };
    let Some(crop) = options.crop else { return Ok(Crop { origin: UVec2::ZERO, size: rotated_size }) };
    let end = crop.origin.saturating_add(crop.size);
    if end.cmpgt(size.min(rotated_size)).any() {
        let message = format!("-crop reaches outside the picture, which is {} x {} before any -rotate", size.x, size.y);
        return Err(ToolError::new(message));
    }
    Ok(crop)
}
