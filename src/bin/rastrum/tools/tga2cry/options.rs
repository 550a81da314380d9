//! TGA2CRY's command line. Options come before the picture and must be spelt in full.

use std::path::PathBuf;

use glam::UVec2;

use super::filter::Filter;
use super::pixel_format::PixelFormat;

pub(super) const USAGE: &str = "\
usage: tga2cry [options] picture
  -o FILE            the output; default: the picture's name with the format's extension
  -f FORMAT          cry (default), rgb, rgb24, msk, gray, glass, or with a palette cry8, cry4, cry1, rgb8, rgb4, rgb1
  -binary            write bytes, not assembly text
  -header            begin with the width, the height and the blitter's flags
  -nodata            leave out the .data line
  -quiet             say nothing
  -hflip, -vflip, -rotate, -crop X,Y,W,H, -resize W,H    done in this order
  -aspect            keep the picture's shape when resizing, on black
  -filter NAME       box, tri, bell, lanc, sinc or mitch (default)
  -dither            spread the error of CRY and of palettes
  -stripbits N       clear the low bits of each intensity
  -relative N        store intensities as offsets from N
  -nozero            keep dark pixels from becoming 0, in rgb and gray
  -maxcolors N, -basecolor N                  the palette's size, and its first index
  -glimit N, -gcontrast LOW,HIGH, -gcolor N   gray's threshold, range and chroma
The picture is a Targa, or any other that rastrum reads.
";

/// The longest side that `-resize` accepts.
const MAX_SIDE: u32 = 16_384;

#[derive(Default)]
pub(super) struct Options {
    pub input: PathBuf,
    output: Option<PathBuf>,
    pub format: PixelFormat,
    /// Write bytes rather than assembly text.
    pub binary: bool,
    /// Begin the output with the size and the blitter's flags.
    pub header: bool,
    pub no_data_directive: bool,
    pub quiet: bool,

    pub flip_x: bool,
    pub flip_y: bool,
    /// Turn the picture a quarter clockwise.
    pub rotate: bool,
    pub crop: Option<Crop>,
    /// The width and height to resize to.
    pub resize: Option<UVec2>,
    pub keep_aspect: bool,
    pub filter: Filter,

    pub dither: bool,
    /// Keep the value 0, which the hardware can treat as transparent, for pure black.
    pub no_zero: bool,
    /// How many low bits of each CRY intensity to clear.
    pub strip_bits: u32,
    /// The intensity that CRY intensities are stored as offsets from; 0 for plain ones.
    pub relative_base: u32,
    /// The most entries in the palette; 0 for as many as the format can index.
    max_colors: u32,
    /// The index of the palette's first entry.
    pub base_color: u32,
    pub gray: GrayOptions,
}

/// A rectangle of the picture, after any rotation.
#[derive(Clone, Copy)]
pub(super) struct Crop {
    pub origin: UVec2,
    pub size: UVec2,
}

/// How the `gray` format turns luma, from 0 to 255, into intensity.
pub(super) struct GrayOptions {
    /// Luma below this is black. It is also the least intensity of anything brighter.
    pub threshold: u32,
    /// The luma at which intensity starts to rise from `threshold`.
    pub contrast_low: u32,
    /// The luma at which intensity reaches 255.
    pub contrast_high: u32,
    /// The chroma byte of every pixel.
    pub chroma: u8,
}

impl Default for GrayOptions {
    fn default() -> Self {
        Self { threshold: 0, contrast_low: 0, contrast_high: 255, chroma: 0 }
    }
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Self, String> {
        let mut options = Self::default();
        let mut arguments = arguments.iter().map(String::as_str).peekable();
        while let Some(option) = arguments.next_if(|argument| argument.starts_with('-')) {
            if let Some(switch) = options.switch(option) {
                *switch = true;
            } else {
                let value = arguments.next().unwrap_or_default();
                options
                    .set(option, value)
                    .ok_or_else(|| format!("{option} {value}: no such option, or a bad value"))?;
            }
        }
        let [input] = arguments.collect::<Vec<_>>()[..] else {
            return Err("name one picture, after the options".to_owned());
        };
        options.input = input.into();
        options.check_palette()?;
        Ok(options)
    }

    pub fn output_path(&self) -> PathBuf {
        self.output.clone().unwrap_or_else(|| self.input.with_extension(self.format.extension()))
    }

    /// The most entries in a palette whose indices have `bits` bits.
    pub fn palette_size(&self, bits: u32) -> u32 {
        if self.max_colors > 0 { self.max_colors } else { 1 << bits }
    }

    /// The field that an option without a value turns on.
    fn switch(&mut self, option: &str) -> Option<&mut bool> {
        Some(match option {
            "-binary" => &mut self.binary,
            "-header" => &mut self.header,
            "-nodata" => &mut self.no_data_directive,
            "-quiet" => &mut self.quiet,
            "-hflip" => &mut self.flip_x,
            "-vflip" => &mut self.flip_y,
            "-rotate" => &mut self.rotate,
            "-aspect" => &mut self.keep_aspect,
            "-dither" => &mut self.dither,
            "-nozero" => &mut self.no_zero,
            _ => return None,
        })
    }

    /// Applies an option that takes a value. `None` means that there is no such option, or that the value is bad.
    fn set(&mut self, option: &str, value: &str) -> Option<()> {
        match option {
            "-o" => self.output = Some(value.into()),
            "-f" => self.format = PixelFormat::named(value)?,
            "-filter" => self.filter = Filter::named(value)?,
            "-crop" => self.crop = Some(parse_crop(value)?),
            "-resize" => self.resize = Some(parse_size(value)?),
            "-stripbits" => self.strip_bits = parse_number(value)?.min(8),
            "-relative" => self.relative_base = parse_number(value)?.min(1 << 16),
            "-maxcolors" => self.max_colors = parse_number(value)?,
            "-basecolor" => self.base_color = parse_number(value)?,
            "-glimit" => self.gray.threshold = parse_number(value)?,
            "-gcontrast" => [self.gray.contrast_low, self.gray.contrast_high] = parse_numbers(value)?,
            "-gcolor" => self.gray.chroma = parse_number(value)? as u8,
            _ => return None,
        }
        Some(())
    }

    fn check_palette(&self) -> Result<(), String> {
        if let PixelFormat::Indexed { bits, .. } = self.format {
            let index_count = 1_u32 << bits;
            if self.palette_size(bits).saturating_add(self.base_color) > index_count {
                return Err(format!("-maxcolors and -basecolor together must not pass {index_count}"));
            }
        } else if self.max_colors > 0 {
            return Err("-maxcolors needs a format with a palette".to_owned());
        }
        Ok(())
    }
}

/// A number as C writes one: hexadecimal after `0x`, octal after `0`, and otherwise decimal.
fn parse_number(text: &str) -> Option<u32> {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return u32::from_str_radix(digits, 16).ok();
    }
    let radix = if text.starts_with('0') { 8 } else { 10 };
    u32::from_str_radix(text, radix).ok()
}

/// Exactly `N` numbers, separated by commas.
fn parse_numbers<const N: usize>(text: &str) -> Option<[u32; N]> {
    let numbers: Vec<_> = text.split(',').map(parse_number).collect::<Option<_>>()?;
    numbers.try_into().ok()
}

fn parse_crop(text: &str) -> Option<Crop> {
    let [x, y, width, height] = parse_numbers(text)?;
    (width > 0 && height > 0).then_some(Crop { origin: UVec2::new(x, y), size: UVec2::new(width, height) })
}

fn parse_size(text: &str) -> Option<UVec2> {
    let size = UVec2::from(parse_numbers::<2>(text)?);
    (size.min_element() > 0 && size.max_element() <= MAX_SIDE).then_some(size)
}
