//! Reading a picture in any format.

use rastrum_scene::{Encoding, HdrImage, Image, ImageFile, from_rgb, srgb_to_linear};

use super::codec::{Decoder, PictureFile, Rgba, Size};
use super::cry::{RawPicture, read_raw};
use super::{avif, bmp, dds, exr, gif, jpeg, ktx2, pcx, png, radiance, texture_3df, tga, tiff, webp};
use crate::base::error::Error;
use crate::base::files::{check_fetched, extension};
use crate::base::limits::{Limits, check_memory};

const EXTENSIONS: &[&str] = &[
    "3df", "bmp", "cry", "dds", "exr", "gif", "hdr", "jpeg", "jpg", "ktx2", "pcx", "png", "rgb", "tga", "tif", "tiff",
    "webp",
];
const FORMAT_NAMES: &str = "PNG, JPEG, GIF, WebP, TIFF, TGA, BMP, DDS, KTX2, OpenEXR, Radiance HDR, PCX, CRY or 3DF";

/// The tests for signatures that no model begins with. Those of BMP and PCX are too short, and a 3D Studio file of the
/// right length begins like a TIFF.
const SURE_SIGNATURES: &[fn(&[u8]) -> bool] = &[
    png::sniff,
    jpeg::sniff,
    gif::sniff,
    webp::sniff,
    dds::sniff,
    ktx2::sniff,
    exr::sniff,
    radiance::sniff,
    avif::sniff,
    texture_3df::sniff,
];

type HdrPixel = [f32; 3];

/// Whether a file is a picture, by its extension or its first bytes.
pub fn is_picture(name: &str, head: &[u8]) -> bool {
    SURE_SIGNATURES.iter().any(|sniff| sniff(head)) || EXTENSIONS.contains(&extension(name).as_str())
}

/// Reads a picture. Its content decides the format, except that TGA and the Jaguar's raw pictures have no signature
/// and are known by `name`'s extension. Linear light is clamped and encoded as sRGB.
pub fn read_image(name: &str, bytes: &[u8], limits: &Limits) -> Result<Image, Error> {
    limits.check_file(name, bytes.len() as u64)?;
    check_fetched(name, bytes)?;
    let extension = extension(name);
    if RawPicture::EXTENSIONS.contains(&extension.as_str()) {
        return Ok(read_raw(name, bytes, RawPicture::default(), limits)?.decode());
    }
    if texture_3df::sniff(bytes) {
        return texture_3df::read(name, bytes);
    }
    if pcx::sniff(bytes) && extension != "tga" {
        let (image, _indexed) = pcx::read_pcx(name, bytes, limits)?;
        return Ok(image);
    }
    let file = PictureFile { name, bytes, limits };
    match decoder_for(&file) {
        Some(decoder) => decode(decoder, &file),
        None if avif::sniff(bytes) => Err(Error::new(name, "AVIF pictures are not read; convert it to PNG or WebP")),
        None => Err(Error::new(name, format_args!("not a {FORMAT_NAMES} picture"))),
    }
}

/// Reads a picture as linear light, without its alpha. OpenEXR and Radiance HDR keep their range; any other format is
/// what [`read_image`] gives, decoded from sRGB.
pub fn read_hdr_image(name: &str, bytes: &[u8], limits: &Limits) -> Result<HdrImage, Error> {
    limits.check_file(name, bytes.len() as u64)?;
    let file = PictureFile { name, bytes, limits };
    match bytes {
        _ if exr::sniff(bytes) => decode_hdr(&exr::DECODER, exr::decode, &file),
        _ if radiance::sniff(bytes) => decode_hdr(&radiance::DECODER, radiance::decode, &file),
        _ => to_linear(name, &read_image(name, bytes, limits)?),
    }
}

/// The number of pixels that [`read_image`] would make, from the header alone. PCX, CRY and 3DF hardly compress, so
/// they count as their length, as does a file that will be refused.
pub(crate) fn expected_pixel_count(name: &str, bytes: &[u8], limits: &Limits) -> u64 {
    let file = PictureFile { name, bytes, limits };
    match decoder_for(&file).map(|decoder| file.guarded(decoder.size)) {
        Some(Ok(size)) if limits.check_image(name, size.width, size.height).is_ok() => size.pixel_count(),
        _ => bytes.len() as u64,
    }
}

/// The format of a texture's file, if it is one whose bytes are kept with the image.
pub(crate) fn kept_encoding(name: &str, bytes: &[u8]) -> Option<Encoding> {
    match bytes {
        _ if RawPicture::EXTENSIONS.contains(&extension(name).as_str()) => None,
        _ if png::sniff(bytes) => Some(Encoding::Png),
        _ if jpeg::sniff(bytes) => Some(Encoding::Jpeg),
        _ if webp::sniff(bytes) => Some(Encoding::WebP),
        _ if ktx2::is_basis_image(bytes) => Some(Encoding::BasisKtx2),
        _ => None,
    }
}

/// Lets a renderer make a texture in the memory of `image`'s pixels, if they are quick to decode again from its file.
pub(crate) fn release_pixels(image: &mut Image) {
    if image.file().is_some_and(|file| matches!(file.encoding, Encoding::Png | Encoding::Jpeg)) {
        image.release_pixels(decode_again);
    }
}

fn decode_again(file: &ImageFile) -> Vec<Rgba> {
    let decoder = if file.encoding == Encoding::Png { &png::DECODER } else { &jpeg::DECODER };
    // Its size has passed the caller's limits, and neither decoder consults them.
    let file = PictureFile { name: "", bytes: &file.bytes, limits: &Limits::default() };
    (decoder.decode)(&file).expect("the same bytes have been decoded before")
}

fn decoder_for(file: &PictureFile) -> Option<&'static Decoder> {
    match file.bytes {
        bytes if png::sniff(bytes) => Some(&png::DECODER),
        bytes if jpeg::sniff(bytes) => Some(&jpeg::DECODER),
        bytes if gif::sniff(bytes) => Some(&gif::DECODER),
        bytes if webp::sniff(bytes) => Some(&webp::DECODER),
        bytes if tiff::sniff(bytes) => Some(&tiff::DECODER),
        bytes if dds::sniff(bytes) => Some(&dds::DECODER),
        bytes if ktx2::sniff(bytes) => Some(&ktx2::DECODER),
        bytes if exr::sniff(bytes) => Some(&exr::DECODER),
        bytes if radiance::sniff(bytes) => Some(&radiance::DECODER),
        bytes if bmp::sniff(bytes) => Some(&bmp::DECODER),
        _ if extension(file.name) == "tga" => Some(&tga::DECODER),
        _ => None,
    }
}

fn checked_size(decoder: &Decoder, file: &PictureFile) -> Result<Size, Error> {
    let size = file.guarded(decoder.size)?;
    file.check_size(size, decoder.max_pixels_per_byte)?;
    if size.pixel_count() == 0 {
        return Err(Error::new(file.name, "the picture has no pixels"));
    }
    Ok(size)
}

fn decode(decoder: &Decoder, file: &PictureFile) -> Result<Image, Error> {
    let size = checked_size(decoder, file)?;
    let pixels = file.guarded(decoder.decode)?;
    Image::new(size.width, size.height, pixels).ok_or_else(|| file.undecodable("its pixels do not match its size"))
}

fn decode_hdr(
    decoder: &Decoder,
    decode_floats: fn(&PictureFile) -> Result<Vec<HdrPixel>, Error>,
    file: &PictureFile,
) -> Result<HdrImage, Error> {
    let size = checked_size(decoder, file)?;
    file.check_expansion(size.pixel_count() * size_of::<HdrPixel>() as u64)?;
    Ok(HdrImage { width: size.width, height: size.height, pixels: file.guarded(decode_floats)? })
}

fn to_linear(name: &str, image: &Image) -> Result<HdrImage, Error> {
    check_memory(name, Size::of(image).pixel_count() * size_of::<HdrPixel>() as u64)?;
    let levels: Vec<f32> = (0..=u8::MAX).map(|byte| srgb_to_linear(from_rgb([byte; 3])).x).collect();
    let pixels = image.colors().map(|color| color.map(|byte| levels[usize::from(byte)])).collect();
    Ok(HdrImage { width: image.width(), height: image.height(), pixels })
}

#[cfg(test)]
mod tests {
    use std::borrow::Cow;

    use rastrum_scene::Asset;

    use super::*;
    use crate::picture::write::image_writer;

    #[test]
    fn a_texture_has_the_same_pixels_after_a_renderer_has_taken_them() {
        let original = Image::from_fn(97, 61, |x, y| [x as u8, y as u8, (x * y) as u8, 255]);
        for (extension, encoding) in [("png", Encoding::Png), ("jpg", Encoding::Jpeg)] {
            let mut bytes = Vec::new();
            image_writer(extension).unwrap()(&original, 1, &mut bytes).unwrap();
            let read = read_image("map", &bytes, &Limits::default()).unwrap();
            let mut image = read.with_file(ImageFile { encoding, bytes });
            release_pixels(&mut image);

            let image = Asset::new(image);
            let Cow::Owned(taken) = image.take_pixels() else { panic!("the pixels of a {extension} were only lent") };
            assert_eq!(image.pixels(), taken);
        }
    }
}
