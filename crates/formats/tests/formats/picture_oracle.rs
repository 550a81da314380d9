//! Our picture readers and writers against those of the `image` crate, on every variant of each format.

use std::path::Path;

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::codecs::tga::TgaEncoder;
use image::{DynamicImage, ImageFormat};
use rastrum_formats::{Limits, read_image};
use rastrum_scene::Image;

use crate::{assert_says, encoded};

const WIDTH: usize = 13;
const HEIGHT: usize = 5;

/// Bytes with no pattern, the same on every run.
fn noise(length: usize) -> Vec<u8> {
    (1..=length as u64).map(|at| ((at * at).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8).collect()
}

fn noisy_image(has_alpha: bool) -> Image {
    let mut pixels = noise(4 * WIDTH * HEIGHT).as_chunks::<4>().0.to_vec();
    if !has_alpha {
        pixels.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Image::new(WIDTH as u32, HEIGHT as u32, pixels).unwrap()
}

fn oracle(name: &str, bytes: &[u8]) -> image::ImageResult<Image> {
    let is_signed = |format: &ImageFormat| format.reading_enabled();
    let format = image::guess_format(bytes).ok().filter(is_signed).map_or_else(|| ImageFormat::from_path(name), Ok)?;
    let decoded = image::load_from_memory_with_format(bytes, format)?.into_rgba8();
    let mut pixels = decoded.as_chunks::<4>().0.to_vec();
    if matches!(format, ImageFormat::Bmp | ImageFormat::Tga) && pixels.iter().all(|pixel| pixel[3] == 0) {
        pixels.iter_mut().for_each(|pixel| pixel[3] = u8::MAX);
    }
    Ok(Image::new(decoded.width(), decoded.height(), pixels).unwrap())
}

#[track_caller]
fn assert_decodes_alike(name: &str, bytes: &[u8]) {
    let expected = oracle(name, bytes).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(read_image(name, bytes, &Limits::default()).unwrap() == expected, "{name}");
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    read_image(name, bytes, &Limits::default()).unwrap_err().to_string()
}

struct Bmp<'a> {
    header_bytes: usize,
    is_top_down: bool,
    bits: u16,
    compression: u32,
    masks: &'a [u32],
    colors: usize,
    data: &'a [u8],
}

impl Bmp<'_> {
    const PLAIN: Bmp<'static> =
        Bmp { header_bytes: 40, is_top_down: false, bits: 24, compression: 0, masks: &[], colors: 0, data: &[] };

    fn to_bytes(&self) -> Vec<u8> {
        let is_core = self.header_bytes == 12;
        let mut header = (self.header_bytes as u32).to_le_bytes().to_vec();
        if is_core {
            header.extend([WIDTH as u16, HEIGHT as u16, 1, self.bits].map(u16::to_le_bytes).as_flattened());
        } else {
            let height = if self.is_top_down { -(HEIGHT as i32) } else { HEIGHT as i32 };
            let planes_and_bits = 1 | u32::from(self.bits) << 16;
            let fields =
                [WIDTH as u32, height as u32, planes_and_bits, self.compression, 0, 0, 0, self.colors as u32, 0];
            header.extend(fields.iter().chain(self.masks).flat_map(|field| field.to_le_bytes()));
            header.resize(header.len().max(self.header_bytes), 0);
        }
        header.extend(noise(self.colors * if is_core { 3 } else { 4 }));
        let file_header = [0, 0, 14 + header.len() as u32].map(u32::to_le_bytes);
        [b"BM", file_header.as_flattened(), &header, self.data].concat()
    }
}

#[test]
fn uncompressed_bmps_of_every_version_depth_and_direction() {
    let data = &noise(4 * WIDTH * HEIGHT);
    for header_bytes in [12, 40, 52, 56, 108, 124] {
        let depths: &[u16] = if header_bytes == 12 { &[1, 4, 8, 24] } else { &[1, 2, 4, 8, 16, 24, 32] };
        for &bits in depths {
            for is_top_down in [false, true] {
                let colors = if bits <= 8 { 1 << bits } else { 0 };
                let bmp = Bmp { header_bytes, is_top_down, bits, colors, data, ..Bmp::PLAIN };
                assert_decodes_alike(&format!("{header_bytes}-{bits}-{is_top_down}.bmp"), &bmp.to_bytes());
            }
        }
    }
    assert_decodes_alike("short-palette.bmp", &Bmp { bits: 8, colors: 100, data, ..Bmp::PLAIN }.to_bytes());
}

#[test]
fn bmp_bit_fields_of_every_width() {
    let data = &noise(4 * WIDTH * HEIGHT);
    let layouts = [
        (16, [0xF800, 0x07E0, 0x001F, 0]),
        (16, [0x7C00, 0x03E0, 0x001F, 0x8000]),
        (16, [0x0003, 0x001C, 0x0FE0, 0xF000]),
        (32, [0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000]),
        (32, [0xFF00_0000, 0xFF_0000, 0xFF00, 0]),
        (32, [0x3FF0_0000, 0x000F_FC00, 0x03FF, 0xC000_0000]),
    ];
    for (bits, masks) in layouts {
        for header_bytes in [40, 52, 56, 108, 124] {
            let masks = &masks[..if header_bytes < 56 { 3 } else { 4 }];
            let bmp = Bmp { header_bytes, bits, compression: 3, masks, data, ..Bmp::PLAIN };
            assert_decodes_alike(&format!("{header_bytes}-{masks:x?}.bmp"), &bmp.to_bytes());
        }
    }
    for mask in [0, 0x0101, 0x1_8000] {
        let bmp = Bmp { bits: 16, compression: 3, masks: &[mask, 2, 4], data, ..Bmp::PLAIN };
        assert_says(&refusal("a.bmp", &bmp.to_bytes()), &["a.bmp", "mask"]);
    }
}

#[test]
fn bmp_runs_literals_and_jumps() {
    let rle8 = |data| Bmp { bits: 8, compression: 1, colors: 256, data, ..Bmp::PLAIN }.to_bytes();
    let rle4 = |data| Bmp { bits: 4, compression: 2, colors: 16, data, ..Bmp::PLAIN }.to_bytes();
    assert_decodes_alike("8.bmp", &rle8(&[3, 7, 0, 3, 1, 2, 3, 0, 0, 2, 1, 2, 2, 9, 0, 0, 16, 5, 0, 0, 1, 4, 0, 1]));
    assert_decodes_alike("4.bmp", &rle4(&[5, 0x7A, 0, 5, 0x12, 0x34, 0x50, 0, 0, 0, 0, 2, 4, 1, 2, 0x9C, 0, 1]));
    assert_says(&refusal("a.bmp", &rle8(&[0, 2, 0, 5, 0, 1])), &["byte 1082", "jump"]);
    assert_says(&refusal("a.bmp", &rle8(&[12, 1, 0, 4, 1, 2, 3, 4, 0, 1])), &["end of a row"]);
    assert_says(&refusal("a.bmp", &rle8(&[3, 7])), &["ends early"]);
}

/// A TGA with an id. If `map_bits` is not zero, its colour map has the entries 2 to 257.
fn tga(image_type: u8, map_bits: u8, pixel_bits: u8, descriptor: u8, data: &[u8]) -> Vec<u8> {
    let has_map = u8::from(map_bits > 0);
    let map_fields = [2, 0, 0, has_map, map_bits];
    let image_fields = [0, 0, 0, 0, WIDTH as u8, 0, HEIGHT as u8, 0, pixel_bits, descriptor];
    let map = noise(256 * usize::from(map_bits).div_ceil(8));
    [&[2, has_map, image_type][..], &map_fields, &image_fields, b"id", &map, data].concat()
}

/// Alternate runs of 9 and literal packets of 7, which cross rows and overshoot the picture.
fn tga_packets(pixels: &[u8], pixel_bytes: usize) -> Vec<u8> {
    let mut packets = Vec::new();
    for group in pixels.chunks_exact(8 * pixel_bytes) {
        let (repeated, literal) = group.split_at(pixel_bytes);
        packets.extend([&[0x88], repeated, &[6], literal].concat());
    }
    packets
}

#[test]
fn tgas_of_every_type_depth_and_origin() {
    // The image type, the bits of a map's entry, of a pixel, and of alpha.
    let variants = [
        (1, 15, 8, 0),
        (1, 16, 8, 1),
        (1, 24, 8, 0),
        (1, 32, 8, 8),
        (1, 24, 16, 0),
        (2, 0, 15, 0),
        (2, 0, 16, 1),
        (2, 0, 24, 0),
        (2, 24, 24, 0),
        (2, 0, 32, 0),
        (2, 0, 32, 8),
        (3, 0, 8, 0),
        (3, 0, 8, 8),
        (3, 0, 16, 8),
    ];
    for (image_type, map_bits, pixel_bits, alpha_bits) in variants {
        let pixel_bytes = usize::from(pixel_bits).div_ceil(8);
        let mut pixels = noise(WIDTH * HEIGHT * pixel_bytes);
        if image_type == 1 {
            for index in pixels.chunks_mut(pixel_bytes) {
                index[0] = index[0].max(2);
                index[1..].fill(0);
            }
        }
        for origin in [0x00, 0x10, 0x20, 0x30] {
            let name = format!("{image_type}-{map_bits}-{pixel_bits}-{origin:x}.tga");
            let file = |image_type, data: &[u8]| tga(image_type, map_bits, pixel_bits, origin | alpha_bits, data);
            assert_decodes_alike(&name, &file(image_type, &pixels));
            assert_decodes_alike(&name, &file(image_type + 8, &tga_packets(&pixels, pixel_bytes)));
        }
    }
}

#[test]
fn impossible_tgas_are_refused() {
    let data = &[1; 8 * WIDTH * HEIGHT];
    assert_says(&refusal("a.tga", &tga(1, 24, 8, 0, data)), &["a.tga", "no entry 1"]);
    assert_says(&refusal("a.tga", &tga(5, 0, 8, 0, data)), &["type 5"]);
    for (image_type, bits) in [(2, 0), (10, 0), (2, 40), (10, 40), (3, 24)] {
        assert_says(&refusal("a.tga", &tga(image_type, 0, bits, 0, data)), &[&format!("{bits} bits")]);
    }
}

#[test]
fn pngs_of_every_colour_type_and_depth() {
    use png::ColorType::{Grayscale, GrayscaleAlpha, Indexed, Rgb, Rgba};
    let variants: [(_, &[u8]); 5] = [
        (Grayscale, &[1, 2, 4, 8, 16]),
        (Indexed, &[1, 2, 4, 8]),
        (GrayscaleAlpha, &[8, 16]),
        (Rgb, &[8, 16]),
        (Rgba, &[8, 16]),
    ];
    // Large enough to meet most 16-bit values.
    let side = 128;
    for (color, depths) in variants {
        for &depth in depths {
            let mut file = Vec::new();
            let mut encoder = png::Encoder::new(&mut file, side as u32, side as u32);
            encoder.set_color(color);
            encoder.set_depth(png::BitDepth::from_u8(depth).unwrap());
            encoder.set_compression(png::Compression::NoCompression);
            if color == Indexed {
                encoder.set_palette(noise(3 << depth));
                encoder.set_trns(noise(2));
            } else if color == Grayscale && depth < 8 {
                encoder.set_trns(vec![0, 1]);
            }
            let samples = noise(side * side * color.samples() * usize::from(depth) / 8);
            encoder.write_header().unwrap().write_image_data(&samples).unwrap();
            assert_decodes_alike(&format!("{color:?}-{depth}.png"), &file);
        }
    }
}

fn gif(frame: &gif::Frame) -> Vec<u8> {
    let mut encoder = gif::Encoder::new(Vec::new(), WIDTH as u16, HEIGHT as u16, &noise(768)).unwrap();
    encoder.write_frame(frame).unwrap();
    encoder.into_inner().unwrap()
}

#[test]
fn a_gifs_first_frame_is_placed_on_its_screen() {
    for (left, top, width, height) in [(0, 0, 13, 5), (0, 1, 13, 2), (3, 1, 4, 3), (9, 2, 8, 9), (20, 0, 2, 2)] {
        for interlaced in [false, true] {
            let indices = noise(usize::from(width * height));
            let transparent = Some(indices[1]);
            let frame = gif::Frame::from_indexed_pixels(width, height, indices, transparent);
            assert_decodes_alike(&format!("{left}-{top}.gif"), &gif(&gif::Frame { left, top, interlaced, ..frame }));
        }
    }
}

#[test]
fn a_gif_frames_own_size_allocates_nothing() {
    let mut file = gif(&gif::Frame::from_indexed_pixels(0x0102, 1, vec![0; 0x0102], None));
    let size_at = file.windows(5).rposition(|fields| fields == [0, 2, 1, 1, 0]).unwrap() + 1;
    file[size_at..][..4].fill(0x3F);
    assert_says(&refusal("a.gif", &file), &["too short", "16191x16191"]);
}

#[test]
fn jpegs_in_every_colour_space_and_subsampling() {
    use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
    let full: &[_] = &[SamplingFactor::R_4_4_4];
    let any: &[_] = &[SamplingFactor::R_4_4_4, SamplingFactor::R_4_2_2, SamplingFactor::R_4_2_0];
    // `zune-jpeg` cannot decode every subsampled picture of four channels.
    let variants =
        [(ColorType::Luma, any), (ColorType::Rgb, any), (ColorType::Cmyk, full), (ColorType::CmykAsYcck, full)];
    for (color, samplings) in variants {
        for &sampling in samplings {
            for is_progressive in [false, true] {
                let mut file = Vec::new();
                let mut encoder = Encoder::new(&mut file, 80);
                encoder.set_sampling_factor(sampling);
                encoder.set_progressive(is_progressive);
                encoder.encode(&noise(4 * 37 * 21), 37, 21, color).unwrap();
                assert_decodes_alike(&format!("{color:?}-{sampling:?}-{is_progressive}.jpg"), &file);
            }
        }
    }
}

#[test]
fn lossless_formats_are_written_alike() {
    for has_alpha in [false, true] {
        let ours = noisy_image(has_alpha);
        let rgba = image::RgbaImage::from_raw(ours.width(), ours.height(), ours.pixels().concat()).unwrap();
        let theirs = DynamicImage::from(rgba);
        let theirs = if has_alpha { theirs } else { theirs.into_rgb8().into() };

        let mut png = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Fast, FilterType::Adaptive);
        theirs.write_with_encoder(encoder).unwrap();
        // Ours has an sRGB chunk after the signature and the header, which take 33 bytes.
        png.splice(33..33, *b"\0\0\0\x01sRGB\0\xAE\xCE\x1C\xE9");
        // Encoders may filter and compress as they like, so only what precedes the image data has the same bytes.
        let our_png = encoded("png", &ours);
        assert_eq!(our_png[..46], png[..46]);
        assert_eq!(image::load_from_memory(&our_png).unwrap(), theirs);
        let mut tga = Vec::new();
        theirs.write_with_encoder(TgaEncoder::new(&mut tga).disable_rle()).unwrap();
        assert_eq!(encoded("tga", &ours), tga);
        let mut bmp = Vec::new();
        theirs.write_with_encoder(image::codecs::bmp::BmpEncoder::new(&mut bmp)).unwrap();
        assert_eq!(encoded("bmp", &ours), bmp);
    }
}

#[test]
fn a_written_jpeg_keeps_colour_at_full_resolution() {
    let stripes = Image::from_fn(19, 11, |x, _| if x % 2 == 0 { [200, 40, 40, 255] } else { [40, 40, 200, 255] });
    let decoded = oracle("a.jpg", &encoded("jpg", &stripes)).unwrap();
    let errors = decoded.pixels().as_flattened().iter().zip(stripes.pixels().as_flattened());
    assert!(errors.map(|(decoded, exact)| decoded.abs_diff(*exact)).max().unwrap() <= 16);
}

#[test]
fn damaged_pictures_are_refused_or_decode_alike() {
    let runs = &[3, 7, 0, 3, 0x12, 0x30, 0, 2, 1, 2, 2, 9, 0, 0, 0, 1];
    let mut files = vec![
        ("a.bmp", Bmp { bits: 4, compression: 2, colors: 16, data: runs, ..Bmp::PLAIN }.to_bytes()),
        ("a.tga", tga(10, 0, 24, 0, &tga_packets(&noise(3 * WIDTH * HEIGHT), 3))),
    ];
    for name in ["a.bmp", "a.tga", "a.png", "a.gif", "a.jpg"] {
        files.push((name, encoded(&name[2..], &noisy_image(true))));
    }
    let limits = Limits { image_side: 64, ..Limits::default() };
    for (name, clean) in files {
        for at in 0..clean.len().min(256) {
            for byte in [0, 1, 2, 8, 16, 0x80, 0xFF] {
                let mut bytes = clean.clone();
                bytes[at] = byte;
                if let Ok(ours) = read_image(name, &bytes, &limits)
                    && let Ok(theirs) = oracle(name, &bytes)
                {
                    assert!(ours == theirs, "{name} with {byte} at {at}");
                }
            }
        }
    }
}

/// Compares every picture under `folder`, and counts those that could be decoded.
fn compare_pictures_under(folder: &Path) -> usize {
    let mut count = 0;
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            count += compare_pictures_under(&path);
        } else if ImageFormat::from_path(&path).is_ok_and(|format| format.reading_enabled()) {
            let name = path.to_string_lossy();
            let bytes = std::fs::read(&path).unwrap();
            if let Ok(expected) = oracle(&name, &bytes) {
                assert!(read_image(&name, &bytes, &Limits::default()).unwrap() == expected, "{name}");
                count += 1;
            }
        }
    }
    count
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of period files"]
fn real_pictures_decode_alike() {
    assert!(compare_pictures_under(&crate::real_files::corpus("")) >= 100);
}
