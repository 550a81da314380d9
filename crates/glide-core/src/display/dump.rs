//! Frames as PNG files.

use std::error::Error;
use std::path::Path;

use rastrum_voodoo::{Buffer, Device};

/// Saves the front buffer, without gamma, as frame `number` in `folder`. A reader never sees half a file.
pub fn save_frame(folder: &Path, number: u64, device: &mut Device) -> Result<(), Box<dyn Error>> {
    let [width, height] = device.buffer_config().drawn_size();
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    encoder.write_header()?.write_image_data(device.pixels(Buffer::Front).as_flattened())?;

    std::fs::create_dir_all(folder)?;
    let partial = folder.join(".frame.part");
    std::fs::write(&partial, png)?;
    std::fs::rename(partial, folder.join(format!("frame-{number:06}.png")))?;
    Ok(())
}
