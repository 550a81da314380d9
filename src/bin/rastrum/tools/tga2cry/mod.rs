//! TGA2CRY 1.16: a picture to the Jaguar's pixels, as bytes or as assembly text.

mod options;
mod pixels;
mod resize;

use std::path::Path;

use rastrum_formats::jaguar::{nearest_width, width_code};
use rastrum_formats::{Limits, Sources, is_picture, read_file, read_image};
use rastrum_scene::Image;

use super::{Stop, save};
use crate::console;
use options::{Options, USAGE};

const XADDINC: u32 = 3 << 16;

pub(super) fn run(words: &[String]) -> Result<(), Stop> {
    let options = &Options::parse(words).map_err(|cause| {
        let _ = console::print(USAGE.as_bytes());
        Stop(2, cause)
    })?;
    let output = options.output.clone().unwrap_or_else(|| options.input.with_extension(options.format().extension()));
    let (name, limits) = (options.input.to_string_lossy(), &Limits::default());
    if output == options.input {
        return Err(Stop(1, format!("{name}: the output would replace the picture; name another with -o")));
    }
    let bytes = read_file(&options.input, limits)?;
    // Whatever is nothing else is a Targa, which has no signature.
    let image = arrange(
        read_image(&if is_picture(&name, &bytes) { name.to_string() } else { format!("{name}.tga") }, &bytes, limits)?,
        options,
    )?;

    let (width, height) = (image.width(), image.height());
    let flags = width_code(width).map(|code| XADDINC | options.format().bits().ilog2() << 3 | code);
    if flags.is_none() {
        let trouble = format!(
            "{name}: a width of {width} is illegal for the blitter; use -resize {},{height}",
            nearest_width(width)
        );
        if options.has("-header") { return Err(Stop(1, trouble)) } else { console::warn(trouble) }
    }
    let palette = pixels::palette(&image, options);
    let converted = Converted {
        size: [width, height],
        bits: options.format().bits(),
        flags: flags.filter(|_| options.has("-header")),
        data: pack(&pixels::values(&image, &palette, options), options.format().bits()),
        palette: (!palette.is_empty())
            .then_some(palette.len() as u16)
            .into_iter()
            .chain(palette.iter().map(|entry| entry.0))
            .flat_map(u16::to_be_bytes)
            .collect(),
    };
    let bytes = if options.has("-binary") {
        converted.bytes()
    } else {
        converted.text(&output, !options.has("-nodata")).into()
    };
    save(&output, &bytes, &Vec::new(), &Sources::of(&options.input))?;
    if !options.has("-quiet") {
        let _ = console::print(
            format!("{}\n", console::escape_controls(&format!("{}: {width} x {height}", output.display()))).as_bytes(),
        );
    }
    Ok(())
}

/// Flips, turns, crops and resizes, in that order.
fn arrange(original: Image, options: &Options) -> Result<Image, Stop> {
    let (width, height, is_turned) = (original.width(), original.height(), options.has("-rotate"));
    let whole = if is_turned { [height, width] } else { [width, height] };
    let [left, top, across, down] = options.crop.unwrap_or([0, 0, whole[0], whole[1]]);
    let fits = |[width, height]: [u32; 2]| left.saturating_add(across) <= width && top.saturating_add(down) <= height;
    if options.crop.is_some() && !(fits([width, height]) && fits(whole)) {
        return Err(Stop(
            1,
            format!("-crop reaches outside the picture, which is {width} x {height} before any -rotate"),
        ));
    }
    let (flips_across, flips_down) = (options.has("-hflip"), options.has("-vflip"));
    let image = Image::from_fn(across, down, |x, y| {
        let (x, y) = if is_turned { (top + y, height - 1 - left - x) } else { (left + x, top + y) };
        original.pixel(if flips_across { width - 1 - x } else { x }, if flips_down { height - 1 - y } else { y })
    });
    Ok(match options.size {
        Some(size) if options.has("-aspect") => options.kernel.fit(&image, size),
        Some(size) => options.kernel.resize(&image, size),
        None => image,
    })
}

/// High bits first, with no padding between rows.
fn pack(values: &[u32], bits: u32) -> Vec<u8> {
    if bits >= 8 {
        return values.iter().flat_map(|value| value.to_be_bytes().into_iter().skip(4 - bits as usize / 8)).collect();
    }
    let byte =
        |values: &[u32]| values.iter().zip(1..).map(|(value, place)| value << (8 - place * bits)).sum::<u32>() as u8;
    values.chunks(8 / bits as usize).map(byte).collect()
}

struct Converted {
    size: [u32; 2],
    bits: u32,
    /// The blitter's, if there is a header.
    flags: Option<u32>,
    data: Vec<u8>,
    /// A count and the entries, or nothing.
    palette: Vec<u8>,
}

impl Converted {
    fn bytes(&self) -> Vec<u8> {
        let header =
            self.flags.iter().flat_map(|&flags| [self.size[0] << 16 | self.size[1], flags]).flat_map(u32::to_be_bytes);
        let mut bytes: Vec<_> = header.chain(self.data.iter().copied()).collect();
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        bytes.extend(&self.palette);
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    }

    fn text(&self, output: &Path, is_data: bool) -> String {
        let (label, [width, height], bits) =
            (console::escape_controls(&output.file_stem().unwrap_or_default().to_string_lossy()), self.size, self.bits);
        let mut text = format!("\t.globl\t{label}\n{}\t.phrase\n{label}:\n", if is_data { "\t.data\n" } else { "" });
        text += &match self.flags {
            Some(flags) => {
                format!("\tdc.w\t{width},{height}\n\tdc.l\t${flags:08X}\t;(PITCH1|PIXEL{bits}|WID{width}|XADDINC)\n")
            }
            None => format!(";{width} x {height}\n"),
        };
        text += &match bits {
            32 => lines(&self.data, 'l', 4, 8),
            16 => lines(&self.data, 'w', 2, 16),
            _ => lines(&self.data, 'b', 1, if bits == 8 { 16 } else { 1 }),
        };
        text += &lines(&[0][..self.data.len() % 2], 'b', 1, 1);
        if !self.palette.is_empty() {
            text += "\n;palette data: number of colors, then the palette entries\n";
            text += &lines(&self.palette, 'w', 2, 16);
            // The original never ends a short last line.
            text.truncate(text.len() - usize::from(!self.palette.len().is_multiple_of(32)));
        }
        text
    }
}

/// `dc` lines of `count` values, each of `width` bytes.
fn lines(bytes: &[u8], suffix: char, width: usize, count: usize) -> String {
    let value = |bytes: &[u8]| bytes.iter().fold("$".to_owned(), |text, byte| format!("{text}{byte:02X}"));
    bytes
        .chunks(width * count)
        .map(|line| format!("\tdc.{suffix}\t{}\n", line.chunks(width).map(value).collect::<Vec<_>>().join(",")))
        .collect()
}
