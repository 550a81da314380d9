//! Reading a GIF's first frame, through the `gif` crate. GIFs are written as films, even those of one frame.

use super::codec::{Decoder, PictureFile, Rgba, Size};
use crate::base::error::Error;

pub(super) const DECODER: Decoder = Decoder {
    // An LZW code of twelve bits may stand for 4,096 pixels.
    max_pixels_per_byte: 4096,
    size,
    decode,
};

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"GIF87a") || head.starts_with(b"GIF89a")
}

fn open<'a>(file: &PictureFile<'a>) -> Result<gif::Decoder<&'a [u8]>, Error> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    options.read_info(file.bytes).map_err(|error| file.undecodable(error))
}

/// The size of the logical screen, on which frames are placed.
fn size(file: &PictureFile) -> Result<Size, Error> {
    let decoder = open(file)?;
    Ok(Size { width: decoder.width().into(), height: decoder.height().into() })
}

/// The first frame, clipped to the logical screen. What it does not cover is transparent.
fn decode(file: &PictureFile) -> Result<Vec<Rgba>, Error> {
    let mut decoder = open(file)?;
    let screen_width = usize::from(decoder.width());
    let screen_height = usize::from(decoder.height());

    let frame = decoder.next_frame_info().map_err(|error| file.undecodable(error))?;
    let &gif::Frame { left, top, width, height, .. } = frame.ok_or_else(|| file.undecodable("it has no frame"))?;
    // A frame has a size of its own, which may exceed the screen's.
    file.check_size(Size { width: width.into(), height: height.into() }, DECODER.max_pixels_per_byte)?;
    let [left, top, width, height] = [left, top, width, height].map(usize::from);
    let mut frame = vec![[0; 4]; width * height];
    decoder.read_into_buffer(frame.as_flattened_mut()).map_err(|error| file.undecodable(error))?;

    let mut screen = vec![[0; 4]; screen_width * screen_height];
    let visible_width = width.min(screen_width.saturating_sub(left));
    let visible_height = height.min(screen_height.saturating_sub(top));
    if visible_width > 0 {
        for y in 0..visible_height {
            let start = (top + y) * screen_width + left;
            screen[start..][..visible_width].copy_from_slice(&frame[y * width..][..visible_width]);
        }
    }
    Ok(screen)
}
