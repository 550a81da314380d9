//! The pixel formats that TGA2CRY writes.

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum PixelFormat {
    /// A byte of chroma and a byte of intensity.
    #[default]
    Cry,
    /// Five bits of red, five of blue and six of green.
    Rgb16,
    /// Four bytes: green, red, zero and blue.
    Rgb24,
    /// One bit, which is set for pure black.
    Mask,
    /// CRY with one chroma throughout, and the luma as the intensity.
    Gray,
    /// An index of `bits` bits into a palette.
    Indexed { bits: u32, palette: PaletteFormat },
}

/// How a palette's entries are stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PaletteFormat {
    Cry,
    Rgb16,
}

impl PixelFormat {
    /// The format that `-f name` chooses.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "cry" | "cry16" => Self::Cry,
            "rgb" | "rgb16" => Self::Rgb16,
            "rgb24" => Self::Rgb24,
            "msk" => Self::Mask,
            // Glass was meant to have relative intensities, and never did.
            "gray" | "glass" => Self::Gray,
            "cry8" => Self::Indexed { bits: 8, palette: PaletteFormat::Cry },
            "cry4" => Self::Indexed { bits: 4, palette: PaletteFormat::Cry },
            "cry1" => Self::Indexed { bits: 1, palette: PaletteFormat::Cry },
            "rgb8" => Self::Indexed { bits: 8, palette: PaletteFormat::Rgb16 },
            "rgb4" => Self::Indexed { bits: 4, palette: PaletteFormat::Rgb16 },
            "rgb1" => Self::Indexed { bits: 1, palette: PaletteFormat::Rgb16 },
            _ => return None,
        })
    }

    pub fn bits_per_pixel(self) -> u32 {
        match self {
            Self::Cry | Self::Rgb16 | Self::Gray => 16,
            Self::Rgb24 => 32,
            Self::Mask => 1,
            Self::Indexed { bits, .. } => bits,
        }
    }

    /// The extension of the output, unless that is named.
    pub fn extension(self) -> String {
        match self {
            Self::Cry | Self::Gray => "cry".to_owned(),
            Self::Rgb16 | Self::Rgb24 => "rgb".to_owned(),
            Self::Mask => "msk".to_owned(),
            Self::Indexed { bits, palette: PaletteFormat::Cry } => format!("cr{bits}"),
            Self::Indexed { bits, palette: PaletteFormat::Rgb16 } => format!("rg{bits}"),
        }
    }
}
