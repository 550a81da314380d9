//! From colours to the pixels of each of TGA2CRY's formats.

use rastrum_formats::jaguar::encode_rgb16;
use rastrum_scene::Image;
use rastrum_scene::retro::jaguar::cry;

use super::options::{Format, Options};

type Color = [u8; 3];

/// A value as it is stored, and the colour that it is taken to show.
pub(super) type Entry = (u16, Color);

/// The most frequent colours, at five bits a channel.
pub(super) fn palette(image: &Image, options: &Options) -> Vec<Entry> {
    let Format::Indexed { is_cry, .. } = options.format() else { return Vec::new() };
    let mut counts = vec![0_u32; 1 << 15];
    image
        .colors()
        .for_each(|color| counts[color.iter().fold(0, |bin, &channel| bin << 5 | usize::from(channel >> 3))] += 1);
    let mut bins: Vec<_> = (0..counts.len()).filter(|&bin| counts[bin] > 0).collect();
    bins.sort_by_key(|&bin| std::cmp::Reverse(counts[bin]));
    let colors =
        bins.into_iter().take(options.colors() as usize).map(|bin| [10, 5, 0].map(|shift| (bin >> shift << 3) as u8));
    colors.map(|color| if is_cry { to_cry(color, options) } else { (encode_rgb16(color) | 1, color) }).collect()
}

/// Each pixel's value, row by row.
pub(super) fn values(image: &Image, palette: &[Entry], options: &Options) -> Vec<u32> {
    let (width, mut colors) = (image.width() as usize, image.colors().collect::<Vec<_>>());
    let dithers = options.has("-dither");
    let value = |at: usize| {
        let color = colors[at];
        let (value, shown) = match options.format() {
            Format::Cry => to_cry(color, options),
            Format::Indexed { bits, .. } => {
                let distance =
                    |entry: &Entry| (0..3).map(|at| u32::from(entry.1[at].abs_diff(color[at])).pow(2)).sum::<u32>();
                let index = (0..palette.len()).rev().min_by_key(|&index| distance(&palette[index])).unwrap_or(0);
                (index as u16 + if bits > 1 { options.base_color as u16 } else { 0 }, palette[index].1)
            }
            Format::Rgb16 => return encode_rgb16(color).max((options.has("-nozero") && color != [0; 3]).into()).into(),
            Format::Rgb24 => return u32::from_be_bytes([color[1], color[0], 0, color[2]]),
            Format::Mask => return (color == [0; 3]).into(),
            Format::Gray => return options.gray_chroma << 8 | gray(color, options),
        };
        if dithers && (3..width.saturating_sub(3)).contains(&(at % width)) && at + width < colors.len() {
            for (neighbour, sixteenths) in [(at + 1, 7), (at + width - 1, 3), (at + width, 5), (at + width + 1, 1)] {
                let error =
                    |channel: usize| (sixteenths * (i32::from(color[channel]) - i32::from(shown[channel]))) >> 4;
                colors[neighbour] = [0, 1, 2]
                    .map(|channel| (i32::from(colors[neighbour][channel]) + error(channel)).clamp(0, 255) as u8);
            }
        }
        value.into()
    };
    (0..image.pixels().len()).map(value).collect()
}

fn to_cry(color: Color, options: &Options) -> Entry {
    let [chroma, intensity] = cry::encode(color).to_be_bytes();
    let mut intensity = i32::from(intensity) >> options.stripped_bits << options.stripped_bits;
    if options.relative > 0 {
        intensity = (intensity - options.relative as i32).clamp(-127, 127);
    }
    // The original decodes even a relative intensity as a plain one.
    (
        u16::from_be_bytes([chroma, intensity as u8]),
        cry::chroma(chroma).map(|channel| ((i32::from(channel) * intensity) >> 8) as u8),
    )
}

fn gray(color: Color, options: &Options) -> u32 {
    let ([red, green, blue], limit) = (color.map(f64::from), f64::from(options.gray_limit));
    let [low, high] = options.gray_range.unwrap_or([0, 255]).map(f64::from);
    let level = match 0.59 * green + 0.30 * red + 0.11 * blue {
        level if level < limit => 0.0,
        level if level < low => limit,
        level if level > high => 255.0,
        level => (limit + (255.0 - limit) / (high - low) * (level - low)).min(255.0),
    };
    if level == 0.0 && options.has("-nozero") && color != [0; 3] { 2 } else { level as u32 }
}
