//! WebP, TIFF, DDS, KTX2, OpenEXR and Radiance HDR. Other people's encoders made the files in `tests/pictures`.

use std::path::Path;

use rastrum_formats::{Limits, is_picture, read_hdr_image, read_image};
use rastrum_scene::{Encoding, HdrImage};

use crate::real_files::{corpus, open};
use crate::*;

type Rgba = [u8; 4];

/// The picture in the files, with alpha.
fn translucent(x: u32, y: u32) -> Rgba {
    [40 + 8 * x + 2 * y, 30 + 4 * x + 6 * y, 220 - 6 * x - 2 * y, 255 - 5 * x - 4 * y].map(|level| level as u8)
}

fn opaque(x: u32, y: u32) -> Rgba {
    let [red, green, blue, _] = translucent(x, y);
    [red, green, blue, 255]
}

fn grey(x: u32, y: u32) -> Rgba {
    let [red, ..] = translucent(x, y);
    [red, red, red, 255]
}

fn normals(x: u32, y: u32) -> Rgba {
    let [red, green, ..] = translucent(x, y);
    let [x, y] = [red, green].map(|level| f64::from(level) / 127.5 - 1.0);
    let z = (1.0 - x * x - y * y).max(0.0).sqrt();
    [red, green, ((z + 1.0) * 127.5).round() as u8, 255]
}

type Pattern = fn(u32, u32) -> Rgba;

/// Each file, what it shows, and the error that its coding may bring to a channel.
const FILES: &[(&str, Pattern, u8)] = &[
    ("lossless.webp", translucent, 0),
    ("animated.webp", opaque, 0),
    ("lossy.webp", opaque, 10),
    ("lossy-alpha.webp", translucent, 10),
    ("lzw.tif", translucent, 0),
    ("deflate-16-msb.tif", translucent, 0),
    ("packbits-planar.tif", opaque, 0),
    ("palette.tif", opaque, 0),
    ("cmyk.tif", opaque, 1),
    ("jpeg-rgb.tif", opaque, 3),
    ("jpeg-ycbcr.tif", opaque, 40),
    ("big-tiled.tif", translucent, 0),
    ("float.tif", opaque, 0),
    ("half.tif", opaque, 0),
    ("premultiplied.tif", translucent, 0),
    ("turned.tif", opaque, 0),
    ("white-is-zero.tif", grey, 0),
    ("grey-4.tif", grey, 8),
    ("rgba.dds", translucent, 0),
    ("rgb.dds", opaque, 0),
    ("luminance.dds", grey, 0),
    ("bc1.dds", opaque, 16),
    ("bc2.dds", opaque, 16),
    ("bc3.dds", translucent, 16),
    // Near the horizon, a small error in x or y is a large one in z.
    ("bc5.dds", normals, 36),
    ("zip.exr", translucent, 0),
    ("piz.exr", opaque, 0),
    ("dwaa.exr", opaque, 4),
    ("luminance.exr", grey, 0),
    ("layers.exr", opaque, 0),
    ("tiled-overscan.exr", opaque, 0),
    ("runs.hdr", opaque, 4),
    ("etc1s.ktx2", translucent, 26),
    ("uastc.ktx2", translucent, 10),
    ("uastc-zstd.ktx2", translucent, 10),
];

fn file(name: &str) -> Vec<u8> {
    std::fs::read(Path::new("tests/pictures").join(name)).unwrap()
}

fn decoded(bytes: &[u8]) -> Image {
    read_image("-", bytes, &Limits::default()).unwrap()
}

fn decoded_hdr(bytes: &[u8]) -> HdrImage {
    read_hdr_image("-", bytes, &Limits::default()).unwrap()
}

fn complaint(bytes: &[u8]) -> String {
    read_image("-", bytes, &Limits::default()).map(|image| image.width()).unwrap_err().to_string()
}

fn largest_difference(first: &Image, second: &Image) -> u8 {
    assert_eq!((first.width(), first.height()), (second.width(), second.height()));
    let pairs = first.pixels().as_flattened().iter().zip(second.pixels().as_flattened());
    pairs.map(|(first, &second)| first.abs_diff(second)).max().unwrap()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A DDS with Direct3D 10's header.
fn dds(dxgi_format: u32, [width, height]: [u32; 2], data: &[u8]) -> Vec<u8> {
    let sizes = words(&[124, 0, height, width]);
    [b"DDS ", &sizes[..], &[0; 56], &words(&[32, 4]), b"DX10", &[0; 40], &words(&[dxgi_format, 3, 0, 1, 0]), data]
        .concat()
}

/// An uncompressed KTX2 of one level, with one key and value.
fn ktx2(vk_format: u32, [width, height]: [u32; 2], entry: &[u8], level: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: u32 = 104;
    const DESCRIPTOR: [u8; 28] = [0; 28];
    let key_values = [&words(&[entry.len() as u32]), entry].concat();
    let key_values_offset = HEADER_BYTES + DESCRIPTOR.len() as u32;
    let level_offset = key_values_offset + key_values.len() as u32;
    let header = words(&[vk_format, 1, width, height, 0, 0, 1, 1, 0]);
    let index = words(&[HEADER_BYTES, DESCRIPTOR.len() as u32, key_values_offset, key_values.len() as u32, 0, 0, 0, 0]);
    let levels = words(&[level_offset, 0, level.len() as u32, 0, level.len() as u32, 0]);
    [b"\xABKTX 20\xBB\r\n\x1A\n", &header[..], &index, &levels, &DESCRIPTOR, &key_values, level].concat()
}

/// A TIFF of one LONG to each tag.
fn tiff(tags: &[[u32; 2]]) -> Vec<u8> {
    let entries = tags.iter().flat_map(|&[tag, value]| words(&[tag | 4 << 16, 1, value]));
    b"II*\0\x08\0\0\0".iter().copied().chain([tags.len() as u8, 0]).chain(entries).collect()
}

fn radiance(resolution: &str, data: &[u8]) -> Vec<u8> {
    [format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{resolution}\n").as_bytes(), data].concat()
}

fn patched(mut bytes: Vec<u8>, offset: usize, values: &[u32]) -> Vec<u8> {
    bytes[offset..][..4 * values.len()].copy_from_slice(&words(values));
    bytes
}

#[test]
fn each_encoders_file_shows_the_pattern() {
    let mut faults = Vec::new();
    for &(name, pattern, tolerance) in FILES {
        let image = read_image(name, &file(name), &Limits::default()).map_err(|error| error.to_string());
        match image.map(|image| largest_difference(&image, &Image::from_fn(18, 10, pattern))) {
            Ok(difference) if difference <= tolerance => {}
            outcome => faults.push((name, outcome)),
        }
    }
    assert_eq!(faults, []);
}

#[test]
fn everyday_textures_are_red() {
    for case in ["webp", "tiff", "dds", "exr"] {
        let loaded = open(&Path::new("../../tests/everyday").join(case).join("m.obj")).unwrap();
        let [red, green, blue] = loaded.scene.images[0].mean_color();
        assert!(loaded.warnings.is_empty() && red > 250 && green < 5 && blue < 5, "{case}");
    }
}

#[test]
fn pictures_and_models_are_told_apart() {
    for &(name, ..) in FILES {
        let bytes = file(name);
        assert!(is_picture(name, &[]), "{name}");
        assert!(is_picture("-", &bytes[..32]) || name.ends_with(".tif"), "{name}");
        assert_says(&refusal(name, bytes), &["not a model"]);
    }
    let studio_file_of_10752_bytes = b"MM\0\x2A\0\0\x02\0";
    assert!(!is_picture("a.3ds", studio_file_of_10752_bytes));
    assert!(!is_picture("a.stl", b"DDS exported this"));
    assert!(!is_picture("a.wav", b"RIFF\0\0\0\0WAVEfmt "));
}

#[test]
fn avif_is_refused_by_name() {
    assert_says(&complaint(&file("unread.avif")), &["AVIF"]);
}

#[test]
fn only_files_that_gltf_can_hold_are_kept() {
    let kept = |bytes: Vec<u8>| {
        let files = Memory::new().with("a.mtl", "newmtl a\nmap_Kd texture\n").with("texture", bytes);
        let obj = format!("mtllib a.mtl\nusemtl a\n{TRIANGLE}vt 0 0\nf 1/1 2/1 3/1\n");
        let loaded = read_model("a.obj", obj.as_bytes(), &files, &ReadOptions::default()).unwrap();
        loaded.scene.images[0].file().map(|file| file.encoding)
    };
    assert_eq!(kept(file("lossy.webp")), Some(Encoding::WebP));
    assert_eq!(kept(file("etc1s.ktx2")), Some(Encoding::BasisKtx2));
    assert_eq!(kept(file("uastc-zstd.ktx2")), Some(Encoding::BasisKtx2));
    assert_eq!(kept(ktx2(37, [1, 1], b"", &[1, 2, 3, 4])), None);
    assert_eq!(kept(file("bc1.dds")), None);
}

#[test]
fn dds_reads_direct3d_10s_formats() {
    let first_pixel = |format, data: &[u8]| decoded(&dds(format, [1, 1], data)).pixel(0, 0);
    assert_eq!(first_pixel(87, &[1, 2, 3, 4]), [3, 2, 1, 4]);
    assert_eq!(first_pixel(85, &[0xE0, 0x07]), [0, 255, 0, 255]);
    assert_eq!(first_pixel(49, &[128, 128]), [128, 128, 255, 255]);
    assert_eq!(first_pixel(2, &words(&[0.5, 9.0, -1.0, 0.2].map(f32::to_bits))), [188, 255, 0, 51]);
    assert_eq!(first_pixel(10, &[0, 0x38, 0, 0x3C, 0, 0, 0, 0x3C]), [188, 255, 0, 255]);
    assert_eq!(first_pixel(74, &0x5_u128.to_le_bytes()), [0, 0, 0, 0x55]);
    assert_eq!(first_pixel(80, &[77, 0, 0, 0, 0, 0, 0, 0]), [77, 77, 77, 255]);
    assert_eq!(first_pixel(81, &[0x81, 0, 0, 0, 0, 0, 0, 0]), [0, 0, 0, 255]);
    // Blocks whose indices all pick the first endpoint: BC7's mode 6, and BC6H's mode 11.
    let bc7: u128 = 1 << 6 | 10 << 7 | 20 << 21 | 30 << 35 | 40 << 49;
    assert_eq!(first_pixel(98, &bc7.to_le_bytes()), [20, 40, 60, 80]);
    let bc6h: u128 = 0b11 | 1023 << 5;
    assert_eq!(first_pixel(95, &bc6h.to_le_bytes()), [255, 0, 0, 255]);
    assert_says(&complaint(&dds(103, [1, 1], &[0; 4])), &["DXGI 103"]);
}

#[test]
fn ktx2_follows_its_orientation_and_swizzle() {
    let texels = [1, 2, 3, 4, 5, 6, 7, 8];
    assert_eq!(decoded(&ktx2(43, [1, 2], b"KTXorientation\0rd\0", &texels)).pixels(), [[1, 2, 3, 4], [5, 6, 7, 8]]);
    assert_eq!(decoded(&ktx2(43, [1, 2], b"KTXorientation\0ru\0", &texels)).pixels(), [[5, 6, 7, 8], [1, 2, 3, 4]]);
    assert_eq!(decoded(&ktx2(43, [2, 1], b"KTXorientation\0ld\0", &texels)).pixels(), [[5, 6, 7, 8], [1, 2, 3, 4]]);
    assert_eq!(decoded(&ktx2(37, [1, 1], b"KTXswizzle\0ba01\0", &texels)).pixels(), [[3, 4, 0, 255]]);
    assert_eq!(decoded(&ktx2(16, [1, 1], b"KTXswizzle\0rrrg\0", &texels)).pixels(), [[1, 1, 1, 2]]);
    assert_eq!(decoded(&ktx2(9, [1, 1], b"", &texels)).pixels(), [[1, 1, 1, 255]]);
    assert_says(&complaint(&ktx2(145, [1, 1], b"", &texels)), &["VkFormat 145"]);
}

#[test]
fn two_channels_of_basis_universal_are_a_normal_map() {
    const DESCRIPTOR_OFFSET_FIELD: usize = 48;
    const FIRST_CHANNEL_ID: usize = 31;
    for (name, channel_ids) in [("etc1s.ktx2", &[3, 4][..]), ("uastc.ktx2", &[5])] {
        let mut bytes = file(name);
        let [red, _, _, alpha] = decoded(&bytes).pixel(9, 5);
        let descriptor = u32::from_le_bytes(*bytes[DESCRIPTOR_OFFSET_FIELD..].first_chunk().unwrap()) as usize;
        for (sample, &id) in channel_ids.iter().enumerate() {
            bytes[descriptor + FIRST_CHANNEL_ID + 16 * sample] = id;
        }
        let normal = decoded(&bytes).pixel(9, 5);
        assert_eq!([normal[0], normal[1], normal[3]], [red, alpha, 255], "{name}");
        let length = Vec3::from_array(std::array::from_fn(|axis| f32::from(normal[axis]) / 127.5 - 1.0)).length();
        assert!((length - 1.0).abs() < 0.01, "{name}");
    }
}

#[test]
fn hdr_images_keep_their_range_and_are_safe() {
    let levels: Vec<f32> = decoded_hdr(&file("range.exr")).pixels.iter().map(|[red, ..]| *red).collect();
    assert_eq!(levels, [1000.5, 0.0, 0.0, 65_504.0, HdrImage::MAX_VALUE]);

    let bright_then_twice_again = [128, 64, 0, 139, 1, 1, 1, 2];
    let image = decoded_hdr(&radiance("-Y 1 +X 3", &bright_then_twice_again));
    assert_eq!(image, HdrImage { width: 3, height: 1, pixels: vec![[1024.0, 512.0, 0.0]; 3] });

    let png = encoded("png", &Image::from_fn(1, 1, |_, _| [255, 188, 0, 9]));
    assert!(Vec3::from(decoded_hdr(&png).pixels[0]).abs_diff_eq(Vec3::new(1.0, 0.503, 0.0), 0.001));
}

#[test]
fn radiance_scanlines_run_in_any_direction() {
    let data = [[129, 0, 0, 136], [130, 0, 0, 136], [131, 0, 0, 136], [132, 0, 0, 136]];
    let cases = [("-Y 2 +X 2", [1, 2, 3, 4]), ("+Y 2 +X 2", [3, 4, 1, 2]), ("-X 2 -Y 2", [3, 1, 4, 2])];
    for (resolution, order) in cases {
        let image = decoded_hdr(&radiance(resolution, data.as_flattened()));
        assert_eq!(image.pixels, order.map(|index| [128.0 + index as f32, 0.0, 0.0]), "{resolution}");
    }
}

#[test]
fn small_files_that_claim_gigabytes_are_refused() {
    const SIDE: u32 = 16_000;
    let exr_with_window = |name: &[u8]| {
        let bytes = file("zip.exr");
        let start = bytes.windows(name.len()).position(|window| window == name).unwrap() + name.len();
        patched(bytes, start + 4, &[0, 0, SIDE, SIDE])
    };
    let strip = |side, samples| [[256, side], [257, side], [258, 8], [262, 1], [273, 0], [277, samples], [279, 1]];
    let bombs = [
        file("bomb.webp"),
        dds(71, [SIDE; 2], &[0; 8]),
        patched(file("etc1s.ktx2"), 20, &[SIDE, SIDE]),
        // The length of the largest level, unpacked.
        patched(file("uastc-zstd.ktx2"), 96, &[0, 1]),
        tiff(&strip(SIDE, 1)),
        tiff(&strip(1000, 60_000)),
        tiff(&[&strip(1, 1)[..], &[[322, SIDE], [323, SIDE]]].concat()),
        exr_with_window(b"dataWindow\0box2i\0"),
        exr_with_window(b"displayWindow\0box2i\0"),
        radiance("-Y 16000 +X 16000", &[0; 4]),
    ];
    for (index, bomb) in bombs.iter().enumerate() {
        let message = complaint(bomb);
        assert!(message.contains("the file is too short for"), "{index}: {message}");
        assert!(read_hdr_image("-", bomb, &Limits::default()).is_err(), "{index}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    // The first of an animation's frames is whole long before the end.
    for &(name, ..) in FILES.iter().filter(|(name, ..)| *name != "animated.webp") {
        let bytes = file(name);
        assert!(read_image(name, &bytes[..bytes.len() * 2 / 3], &Limits::default()).is_err(), "{name}");
    }
}

#[test]
fn a_damaged_file_gives_a_picture_or_an_error_that_names_it() {
    let limits = Limits { image_side: 64, ..Limits::default() };
    for &(name, ..) in FILES {
        let bytes = file(name);
        for offset in (0..bytes.len()).step_by(5) {
            let mut damaged = bytes.clone();
            damaged[offset] ^= 0xFF >> (offset % 8);
            if let Err(error) = read_image(name, &damaged, &limits) {
                assert_says(&error.to_string(), &[name]);
            }
        }
    }
}

#[test]
#[ignore = "needs RASTRUM_CORPUS to name a folder of real files"]
fn a_real_etc1s_texture_matches_its_reference() {
    let [texture, reference] = ["texture.ktx2", "reference.png"]
        .map(|name| decoded(&std::fs::read(corpus("gltf/ktx2-etc1s").join(name)).unwrap()));
    // The reference has been through a further lossy step: it has more than ETC1S's four colours to a block.
    assert!(largest_difference(&texture, &reference) <= 8);
}
