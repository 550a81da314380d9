//! YUV4MPEG2: uncompressed video, as ffmpeg reads it from a pipe.

use std::io::{self, Write};

use crate::picture::codec::{Rgba, Size};

/// How near to one of NTSC's rates a rate must be to mean it. People write 23.976 as 23.98.
const NTSC_TOLERANCE: f64 = 0.005;
/// The rates that NTSC slows by 1000/1001.
const NTSC_RATES: [u64; 5] = [24, 30, 48, 60, 120];
const MAX_DENOMINATOR: u64 = 1_000_000;

pub fn write_header(out: &mut dyn Write, Size { width, height }: Size, rate: f64) -> io::Result<()> {
    let [frames, seconds] = fraction(rate);
    writeln!(out, "YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C444 XCOLORRANGE=LIMITED")
}

/// The numerator and the denominator that a frame rate stands for.
fn fraction(rate: f64) -> [u64; 2] {
    if let Some(nominal) = NTSC_RATES.iter().find(|&&nominal| (nominal as f64 / 1.001 - rate).abs() < NTSC_TOLERANCE) {
        return [nominal * 1000, 1001];
    }
    let mut fraction = [(rate * MAX_DENOMINATOR as f64).round() as u64, MAX_DENOMINATOR];
    for factor in [2, 5] {
        while fraction.iter().all(|term| term.is_multiple_of(factor)) {
            fraction = fraction.map(|term| term / factor);
        }
    }
    fraction
}

/// One row of the matrix from RGB to Y'CbCr. The weights have 8 fraction bits.
struct YuvPlane {
    red: i16,
    green: i16,
    blue: i16,
    offset: u8,
}

/// Y', Cb and Cr in BT.601's limited range, which readers of Y4M assume.
const YUV_PLANES: [YuvPlane; 3] = [
    YuvPlane { red: 66, green: 129, blue: 25, offset: 16 },
    YuvPlane { red: -38, green: -74, blue: 112, offset: 128 },
    YuvPlane { red: 112, green: -94, blue: -18, offset: 128 },
];

impl YuvPlane {
    /// With its offset the sum lies within 16 bits, so it may wrap on the way. Such narrow lanes are vectorised well.
    #[inline(always)]
    fn sample(&self, pixel: Rgba) -> u8 {
        let packed = u32::from_le_bytes(pixel);
        let term = |weight: i16, shift: u32| weight.cast_unsigned().wrapping_mul((packed >> shift & 0xFF) as u16);
        let sum = term(self.red, 0).wrapping_add(term(self.green, 8)).wrapping_add(term(self.blue, 16));
        (sum.wrapping_add(u16::from(self.offset) << 8 | 128) >> 8) as u8
    }
}

/// Replaces the contents of `frame`. The format has no alpha, so the pixels are laid over black.
pub fn encode_frame(pixels: &[Rgba], frame: &mut Vec<u8>) {
    let least_alpha = pixels.iter().fold(u8::MAX, |least, &[.., alpha]| least.min(alpha));
    let flattened: Option<Vec<_>> = (least_alpha < u8::MAX).then(|| pixels.iter().copied().map(over_black).collect());
    let pixels = flattened.as_deref().unwrap_or(pixels);

    b"FRAME\n"[..].clone_into(frame);
    frame.reserve_exact(YUV_PLANES.len() * pixels.len());
    for plane in &YUV_PLANES {
        frame.extend(pixels.iter().map(|&pixel| plane.sample(pixel)));
    }
}

fn over_black(pixel @ [.., alpha]: Rgba) -> Rgba {
    pixel.map(|channel| ((u16::from(channel) * u16::from(alpha) + 127) / 255) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primaries_have_the_values_of_bt_601() {
        let pixels = [[0, 0, 0, 255], [255; 4], [255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]];
        let expected = [[16, 235, 81, 145, 41], [128, 128, 90, 54, 240], [128, 128, 240, 34, 110]];
        let mut frame = Vec::new();
        encode_frame(&pixels, &mut frame);
        for (&found, &expected) in frame.strip_prefix(b"FRAME\n").unwrap().iter().zip(expected.as_flattened()) {
            assert!(found.abs_diff(expected) <= 1, "{found} for {expected}");
        }
    }

    #[test]
    fn faint_white_is_nearly_black() {
        let mut frame = Vec::new();
        encode_frame(&[[255, 255, 255, 13]], &mut frame);
        assert_eq!(frame, [b"FRAME\n", &[27, 128, 128][..]].concat());
    }

    #[test]
    fn rates_are_exact() {
        let expected = [[30, 1], [30_000, 1001], [24_000, 1001], [25, 2], [77, 5000]];
        assert_eq!([30.0, 29.97, 23.98, 12.5, 0.0154].map(fraction), expected);
    }
}
