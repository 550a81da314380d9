//! Pictures in and out.

use rastrum_formats::{Limits, read_image, writable_image_extensions};

use crate::*;

fn decoded(name: &str, bytes: &[u8]) -> Result<Image, String> {
    read_image(name, bytes, &Limits::default()).map_err(|error| error.to_string())
}

/// Uncompressed, 32 bits a pixel, bottom row first.
fn tga(width: u16, height: u16, blue_first: &[u8]) -> Vec<u8> {
    [&[0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0][..], &width.to_le_bytes(), &height.to_le_bytes(), &[32, 8], blue_first]
        .concat()
}

#[test]
fn png_is_exact_and_has_alpha_only_if_it_is_needed() {
    const COLOUR_TYPE: usize = 25;
    for (alpha, colour_type) in [(255, 2), (7, 6)] {
        let image = Image::from_fn(9, 5, |x, y| [x as u8 * 20, y as u8 * 40, 3, alpha]);
        let bytes = encoded("PNG", &image);
        assert_eq!((bytes[COLOUR_TYPE], decoded("misnamed.tga", &bytes)), (colour_type, Ok(image)));
    }
}

#[test]
fn jpeg_lays_alpha_over_white() {
    let image = decoded("-", &encoded("jpg", &Image::from_fn(8, 8, |_, _| [0, 0, 0, 51]))).unwrap();
    assert!(image.pixels().iter().all(|pixel| pixel[0].abs_diff(204) <= 1 && pixel[3] == 255));
}

#[test]
fn a_failed_write_is_reported() {
    for extension in writable_image_extensions() {
        let image = Image::from_fn(8, 8, |_, _| [9; 4]);
        let mut one_byte_short = vec![0; encoded(extension, &image).len() - 1];
        assert!(image_writer(extension).unwrap()(&image, 1, &mut &mut one_byte_short[..]).is_err(), "{extension}");
    }
}

#[test]
fn tga_is_known_by_its_extension_and_unused_alpha_is_opaque() {
    let bytes = tga(1, 2, &[1, 2, 3, 0, 4, 5, 6, 0]);
    assert_eq!(decoded("a.TGA", &bytes).unwrap().pixels(), [[6, 5, 4, 255], [3, 2, 1, 255]]);
    assert_says(&decoded("a.dds", &bytes).unwrap_err(), &["a.dds", "not a PNG"]);
}

#[test]
fn bmp_is_known_by_its_content() {
    let header = [58, 0, 54, 40, 1, 1, 24 << 16 | 1, 0, 4, 0, 0, 0, 0].map(u32::to_le_bytes);
    let bytes = [b"BM", header.as_flattened(), &[1, 2, 3, 0]].concat();
    assert_eq!(decoded("-", &bytes).unwrap().pixels(), [[3, 2, 1, 255]]);
}

#[test]
fn a_header_alone_allocates_nothing() {
    assert_says(&decoded("a.tga", &tga(20_000, 1, &[])).unwrap_err(), &["20000x1", "--max-texture-size"]);
    assert_says(&decoded("a.tga", &tga(16_000, 16_000, &[])).unwrap_err(), &["too short"]);
}

#[test]
fn pictures_survive_every_exact_format() {
    let gradient = |side| Image::from_fn(side + 1, side, |x, y| [x as u8 * 3, 0xC0 + y as u8, (x / 3) as u8, 255]);
    let few_colors = gradient(4);
    let many_colors = gradient(64);
    for extension in ["png", "bmp", "tga", "pcx"] {
        assert_round_trip(extension, &few_colors);
        assert_round_trip(extension, &many_colors);
    }
    assert_round_trip("gif", &few_colors);
    let half_clear = Image::from_fn(8, 2, |x, _| [255, 0, 255, if x < 4 { 0 } else { 255 }]);
    assert_eq!(decoded("-", &encoded("3df", &half_clear)), Ok(half_clear));
}

#[track_caller]
fn assert_round_trip(extension: &str, image: &Image) {
    assert_eq!(decoded(&format!("a.{extension}"), &encoded(extension, image)).as_ref(), Ok(image), "{extension}");
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn real_3df_textures_have_their_checksums() {
    let folder = crate::real_files::corpus("glide");
    let notes = std::fs::read_to_string(folder.join("SOURCES.md")).unwrap();
    let mut count = 0;
    for line in notes.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        if let [_, name, .., checksum, _] = cells[..]
            && cells.len() == 13
            && name.ends_with(".3df")
        {
            let image = decoded(name, &std::fs::read(folder.join(name)).unwrap()).unwrap();
            assert_eq!(format!("{:08x}", crc32fast::hash(image.pixels().as_flattened())), checksum, "{name}");
            count += 1;
        }
    }
    assert_eq!(count, 13);
}
