//! PCX pictures and palette files.

use rastrum_formats::{Limits, read_image, read_palette, read_pcx};
use rastrum_scene::Palette;

use crate::*;

struct Layout {
    bits: u8,
    planes: u8,
    stride: u8,
}

/// A run-length coded file of version 5, whose header's colour i is (i, 0, 0).
fn pcx(width: u8, height: u8, Layout { bits, planes, stride }: Layout, body: &[u8]) -> Vec<u8> {
    let mut file = vec![0; 128];
    file[..12].copy_from_slice(&[0x0A, 5, 1, bits, 2, 0, 3, 0, width + 1, 0, height + 2, 0]);
    (0..16).for_each(|index| file[16 + 3 * index] = index as u8);
    file[65] = planes;
    file[66] = stride;
    [&file, body].concat()
}

fn indices(file: &[u8]) -> Vec<u8> {
    read_pcx("a.pcx", file, &Limits::default()).unwrap().1.unwrap().indices
}

fn pixels(file: &[u8]) -> Vec<[u8; 4]> {
    read_image("a", file, &Limits::default()).unwrap().pixels().to_vec()
}

#[test]
fn runs_cross_rows_and_padding_is_dropped() {
    let body = [1, 0xC0, 9, 0xC5, 7, 0xFF, 0xC8];
    assert_eq!(indices(&pcx(3, 2, Layout { bits: 8, planes: 1, stride: 4 }, &body)), [1, 7, 7, 7, 7, 0xC8]);
    let mut raw = pcx(3, 1, Layout { bits: 8, planes: 1, stride: 3 }, &[0xC5, 1, 2]);
    raw[2] = 0;
    assert_eq!(indices(&raw), [0xC5, 1, 2]);
}

#[test]
fn the_palette_is_at_the_end_or_else_grey() {
    let mut file = pcx(1, 1, Layout { bits: 8, planes: 1, stride: 1 }, &[2]);
    assert_eq!(pixels(&file), [[2, 2, 2, 255]]);
    file.extend([0, 0x0C].into_iter().chain((0..768).map(|byte| byte as u8)));
    assert_eq!(pixels(&file), [[6, 7, 8, 255]]);
    assert_eq!(read_palette("a", &file, &Limits::default()).unwrap().0[1], [3, 4, 5]);
}

#[test]
fn planes_are_channels_or_bits_of_an_index() {
    assert_eq!(pixels(&pcx(1, 1, Layout { bits: 8, planes: 3, stride: 2 }, &[1, 0, 2, 0, 3, 0])), [[1, 2, 3, 255]]);
    assert_eq!(pixels(&pcx(1, 1, Layout { bits: 8, planes: 4, stride: 1 }, &[1, 2, 3, 4])), [[1, 2, 3, 4]]);
    assert_eq!(indices(&pcx(2, 1, Layout { bits: 1, planes: 4, stride: 1 }, &[0x80, 0x40, 0x40, 0x80])), [9, 6]);
    assert_eq!(indices(&pcx(3, 1, Layout { bits: 2, planes: 1, stride: 1 }, &[0b1001_1100])), [2, 1, 3]);
    assert_eq!(pixels(&pcx(2, 1, Layout { bits: 1, planes: 1, stride: 1 }, &[0x40])), [[0, 0, 0, 255], [255; 4]]);

    let mut file = pcx(2, 1, Layout { bits: 4, planes: 1, stride: 1 }, &[0x1E]);
    assert_eq!(pixels(&file), [[1, 0, 0, 255], [14, 0, 0, 255]]);
    file[1] = 3;
    assert_eq!(pixels(&file), [[0, 0, 170, 255], [255, 255, 85, 255]]);
}

#[test]
fn impossible_headers_are_refused() {
    let refusal = |file: Vec<u8>| read_pcx("a.pcx", &file, &Limits::default()).unwrap_err().to_string();
    assert_says(&refusal(pcx(3, 1, Layout { bits: 8, planes: 1, stride: 2 }, &[0; 9])), &["a.pcx", "byte 66"]);
    assert_says(
        &refusal(pcx(200, 200, Layout { bits: 8, planes: 1, stride: 200 }, &[0xFF, 0])),
        &["too short", "200x200"],
    );
    assert_says(&refusal(pcx(1, 1, Layout { bits: 4, planes: 3, stride: 1 }, &[0; 9])), &["3 planes of 4 bits"]);
}

#[test]
fn palettes_are_text_or_bytes_of_six_or_eight_bits() {
    let read = |bytes: &[u8]| read_palette("a.pal", bytes, &Limits::default());
    let files = ["63 0 1\r\n".repeat(256), format!("JASC-PAL\n0100\n256\n{}", "255 0 4 9\n".repeat(256))];
    for file in files.map(String::into_bytes).into_iter().chain([[63, 0, 1].repeat(256), [255, 0, 4].repeat(256)]) {
        assert_eq!(read(&file).unwrap(), Palette([[255, 0, 4]; 256]));
    }
    assert_says(&read(b"1 2 3\n").unwrap_err().to_string(), &["has 1 colours"]);
    assert_says(&read(b"1 2 3\nred\n").unwrap_err().to_string(), &["line 2", "'red'"]);
}
