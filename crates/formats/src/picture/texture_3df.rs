//! 3dfx's 3DF textures as pictures. The format itself is in `rastrum-texels`, which the Glide library shares.

use std::io::{self, Write};

use rastrum_scene::Image;
use rastrum_texels::File;

use crate::base::error::Error;

pub(super) fn sniff(head: &[u8]) -> bool {
    head.starts_with(b"3df v")
}

/// Reads the largest mipmap level.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Image, Error> {
    let file = File::parse(bytes).map_err(|cause| Error::new(name, cause))?;
    let [width, height] = file.chain.size(file.chain.largest);
    let pixels = file.pixels();
    Ok(Image::from_fn(width as u32, height as u32, |x, y| pixels[y as usize * width + x as usize]))
}

pub(super) fn write(image: &Image, out: &mut dyn Write) -> io::Result<()> {
    let mipmap = |width, height| image.resized(width, height).pixels().to_vec();
    out.write_all(&File::from_picture(image.width(), image.height(), mipmap).to_bytes())
}
