//! TGA2CRY's command line.

use std::path::PathBuf;

use super::resize::Kernel;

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Cry,
    Rgb16,
    Rgb24,
    Mask,
    Gray,
    /// Indices of this many bits into a palette, which is in CRY or else in RGB.
    Indexed {
        bits: u32,
        is_cry: bool,
    },
}

impl Format {
    pub fn bits(self) -> u32 {
        match self {
            Self::Rgb24 => 32,
            Self::Mask => 1,
            Self::Indexed { bits, .. } => bits,
            _ => 16,
        }
    }

    pub fn extension(self) -> String {
        match self {
            Self::Cry | Self::Gray => "cry".into(),
            Self::Rgb16 | Self::Rgb24 => "rgb".into(),
            Self::Mask => "msk".into(),
            Self::Indexed { bits, is_cry } => format!("{}{bits}", if is_cry { "cr" } else { "rg" }),
        }
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "cry" | "cry16" => Self::Cry,
            "rgb" | "rgb16" => Self::Rgb16,
            "rgb24" => Self::Rgb24,
            "msk" => Self::Mask,
            // Glass was meant to be relative, and never was.
            "gray" | "glass" => Self::Gray,
            "cry8" | "cry4" | "cry1" | "rgb8" | "rgb4" | "rgb1" => {
                Self::Indexed { bits: name[3..].parse().ok()?, is_cry: name.starts_with('c') }
            }
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Options {
    pub input: PathBuf,
    pub output: Option<PathBuf>,
    format: Option<Format>,
    /// Those that take no value.
    switches: Vec<String>,
    pub crop: Option<[u32; 4]>,
    pub size: Option<[u32; 2]>,
    pub kernel: Kernel,
    pub stripped_bits: u32,
    pub relative: u32,
    max_colors: u32,
    pub base_color: u32,
    pub gray_limit: u32,
    pub gray_range: Option<[u32; 2]>,
    pub gray_chroma: u32,
}

/// `N` numbers between commas, each as C writes one.
fn numbers<const N: usize>(text: &str) -> Option<[u32; N]> {
    let number = |text: &str| match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => u32::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    };
    text.split(',').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

impl Options {
    pub fn parse(words: &[String]) -> Result<Self, String> {
        const SWITCHES: [&str; 10] =
            ["-binary", "-header", "-nodata", "-quiet", "-hflip", "-vflip", "-rotate", "-aspect", "-dither", "-nozero"];
        let (mut options, mut words) = (Self::default(), words.iter().peekable());
        while let Some(option) = words.next_if(|word| word.starts_with('-')) {
            if SWITCHES.contains(&&**option) {
                options.switches.push(option.clone());
            } else {
                let value = words.next().map_or("", String::as_str);
                options.set(option, value).ok_or(format!("{option} {value}: no such option, or a bad value"))?;
            }
        }
        options.input =
            words.next().filter(|_| words.next().is_none()).ok_or("name one picture, after the options")?.into();
        match options.format() {
            Format::Indexed { bits, .. } if u64::from(options.colors()) + u64::from(options.base_color) > 1 << bits => {
                Err(format!("-maxcolors and -basecolor together must not pass {}", 1 << bits))
            }
            Format::Indexed { .. } => Ok(options),
            _ if options.max_colors > 0 => Err("-maxcolors needs a format with a palette".into()),
            _ => Ok(options),
        }
    }

    fn set(&mut self, option: &str, value: &str) -> Option<()> {
        let number = || numbers(value).map(|[number]| number);
        match option {
            "-o" => self.output = Some(value.into()),
            "-f" => self.format = Some(Format::named(value)?),
            "-filter" => self.kernel = Kernel::named(value)?,
            "-crop" => self.crop = Some(numbers(value).filter(|[_, _, width, height]| *width.min(height) > 0)?),
            "-resize" => {
                self.size = Some(numbers(value).filter(|size| size.iter().all(|side| (1..=16_384).contains(side)))?)
            }
            "-stripbits" => self.stripped_bits = number()?.min(8),
            "-relative" => self.relative = number()?.min(1 << 16),
            "-maxcolors" => self.max_colors = number()?,
            "-basecolor" => self.base_color = number()?,
            "-glimit" => self.gray_limit = number()?,
            "-gcontrast" => self.gray_range = Some(numbers(value)?),
            "-gcolor" => self.gray_chroma = number()? & 0xFF,
            _ => return None,
        }
        Some(())
    }

    pub fn has(&self, switch: &str) -> bool {
        self.switches.iter().any(|given| given == switch)
    }

    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Cry)
    }

    /// The most entries in the palette, for a format that has one.
    pub fn colors(&self) -> u32 {
        if self.max_colors > 0 { self.max_colors } else { 1 << self.format().bits().min(8) }
    }
}
