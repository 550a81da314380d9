//! Compares PNG files exactly, but by their pixels, so that the encoder's compression is free to change.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use image::codecs::png::PngDecoder;
use image::{AnimationDecoder, DynamicImage, ImageBuffer, Rgba};

use crate::program;

/// Sixteen bits a channel, which depth pictures need.
type Frame = ImageBuffer<Rgba<u16>, Vec<u16>>;

/// Every frame of an animated PNG, or the one of a still.
fn decode(png: &[u8]) -> Vec<Frame> {
    let decoder = PngDecoder::new(Cursor::new(png)).unwrap();
    if !decoder.is_apng().unwrap() {
        return vec![DynamicImage::from_decoder(decoder).unwrap().into_rgba16()];
    }
    let frames = decoder.apng().unwrap().into_frames();
    frames.map(|frame| DynamicImage::from(frame.unwrap().into_buffer()).into_rgba16()).collect()
}

/// How two pictures or films differ, if they do.
fn difference(expected: &[Frame], actual: &[Frame]) -> Option<String> {
    let sizes = |frames: &[Frame]| frames.iter().map(Frame::dimensions).collect::<Vec<_>>();
    if sizes(expected) != sizes(actual) {
        return Some(format!("the frames measure {:?}, not {:?}", sizes(actual), sizes(expected)));
    }

    let mut count = 0;
    let mut largest = 0;
    for (old, new) in expected.iter().flat_map(Frame::pixels).zip(actual.iter().flat_map(Frame::pixels)) {
        count += usize::from(old != new);
        for channel in 0..4 {
            largest = largest.max(old[channel].abs_diff(new[channel]));
        }
    }
    if count == 0 {
        return None;
    }
    Some(format!("{count} pixels differ, by up to {:.2} of 255", f32::from(largest) / 257.0))
}

/// Checks `actual` against the PNG called `name` under `tests/release`. If they differ, it saves `actual` under the
/// target folder, and the error says where.
pub fn compare(name: &str, actual: &[u8]) -> Result<(), String> {
    let Some(difference) = difference(&decode(&program::read(name)), &decode(actual)) else {
        return Ok(());
    };
    let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(saved.parent().unwrap()).unwrap();
    fs::write(&saved, actual).unwrap();
    Err(format!("{name}: {difference}; today's is {}", saved.display()))
}

#[test]
fn one_bit_of_one_pixel_is_a_difference_and_so_is_a_lost_frame() {
    let film = decode(&program::read("golden/film.png"));
    let mut changed = film.clone();
    changed[2][(5, 5)][1] ^= 1;
    assert_eq!(difference(&film, &film), None);
    assert!(difference(&film, &changed).is_some());
    assert!(difference(&film, &film[..2]).is_some());
}
