//! The names of the rendering styles: the modern one, and one for each period engine.

/// How an engine drew. Any model can be drawn in any look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Look {
    /// A depth buffer, smooth light with highlights, true colour and anti-aliasing.
    #[default]
    Modern,
    /// The DOS polygon flythrough: flat shades from a VGA palette, painted from far to near.
    Flythrough,
    /// The Spotlight demo engine: a palette times ambient light and spotlights that cast shadows.
    Spotlight,
    /// The Atari Jaguar's 3D library: light at vertices, affine textures and CRY colour.
    Jaguar,
    /// Atari's I, Robot: flat shades from 64 colours, in the order of a display list.
    IRobot,
    /// The 3dfx Voodoo: Gouraud shading, bilinear mipmaps, table fog and dithered 16-bit colour.
    Voodoo,
}

impl Look {
    /// Every look.
    pub const ALL: &[Self] =
        &[Self::Modern, Self::IRobot, Self::Flythrough, Self::Jaguar, Self::Spotlight, Self::Voodoo];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Modern => "modern",
            Self::Flythrough => "flythrough",
            Self::Spotlight => "spotlight",
            Self::Jaguar => "jaguar",
            Self::IRobot => "irobot",
            Self::Voodoo => "voodoo",
        }
    }

    /// The width and height of the original's screen, whose pixels filled a 4:3 monitor.
    pub fn native_size(self) -> Option<[u32; 2]> {
        match self {
            Self::Modern => None,
            Self::IRobot => Some([256, 232]),
            Self::Flythrough | Self::Jaguar => Some([320, 200]),
            Self::Spotlight => Some([320, 240]),
            Self::Voodoo => Some([640, 480]),
        }
    }
}
