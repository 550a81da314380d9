//! Tables of 256 colours, and the two that the DOS engines start with.

use glam::Vec3;

use super::srgb::from_rgb;

/// 256 colours, as red, green and blue bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Palette(pub [[u8; 3]; 256]);

impl Palette {
    /// The palette of both of André LaMothe's books: the EGA colours, then ramps that run from bright to dark.
    pub const LAMOTHE: Self = lamothe();

    /// REND386's default: the EGA colours, then 15 hues of 16 shades from dark to bright.
    pub const REND386: Self = rend386();

    /// Expands a VGA colour, of six bits a channel, to eight bits.
    pub const fn widen([red, green, blue]: [u8; 3]) -> [u8; 3] {
        [red << 2 | red >> 4, green << 2 | green >> 4, blue << 2 | blue >> 4]
    }

    /// An entry as an opaque pixel.
    pub fn pixel(&self, index: u8) -> [u8; 4] {
        let [red, green, blue] = self.0[usize::from(index)];
        [red, green, blue, u8::MAX]
    }

    /// An entry with channels from 0 to 1.
    pub fn color(&self, index: u8) -> Vec3 {
        from_rgb(self.0[usize::from(index)])
    }
}

const fn lamothe() -> Palette {
    let mut colors = [[0; 3]; 256];
    let mut index = 0;
    while index < colors.len() {
        let [_, red, green, blue] = LAMOTHE_RGB[index].to_be_bytes();
        colors[index] = Palette::widen([red, green, blue]);
        index += 1;
    }
    Palette(colors)
}

const fn rend386() -> Palette {
    const SHADES: usize = 16;
    // One channel through the shades, in six bits: full, three quarters, half, grey and off.
    const F: [u8; SHADES] = [5, 8, 10, 12, 15, 17, 20, 23, 26, 30, 34, 38, 43, 49, 56, 63];
    const T: [u8; SHADES] = [3, 6, 7, 9, 11, 13, 15, 17, 19, 22, 25, 28, 32, 37, 41, 47];
    const H: [u8; SHADES] = [2, 4, 4, 6, 7, 8, 10, 11, 13, 14, 16, 18, 21, 24, 27, 31];
    const G: [u8; SHADES] = [2, 4, 5, 6, 7, 8, 10, 11, 13, 15, 17, 19, 22, 25, 28, 32];
    const O: [u8; SHADES] = [0; SHADES];
    #[rustfmt::skip]
    const HUES: [[[u8; SHADES]; 3]; 15] = [
        [F, O, O], [F, H, O], [F, H, H], [F, T, H], [F, F, H], [F, F, O], [O, F, H], [O, F, O],
        [O, F, T], [O, T, F], [O, O, F], [F, O, F], [F, O, T], [G, G, G], [F, F, F],
    ];

    // The first row, the EGA colours, is the same in both palettes.
    let mut colors = lamothe().0;
    let mut index = SHADES;
    while index < colors.len() {
        let [red, green, blue] = HUES[index / SHADES - 1];
        let shade = index % SHADES;
        colors[index] = Palette::widen([red[shade], green[shade], blue[shade]]);
        index += 1;
    }
    Palette(colors)
}

/// `0xRRGGBB`, with six bits a channel.
#[rustfmt::skip]
const LAMOTHE_RGB: [u32; 256] = [
    0x000000, 0x00002A, 0x002A00, 0x002A2A, 0x2A0000, 0x2A002A, 0x2A1500, 0x2A2A2A,
    0x151515, 0x15153F, 0x153F15, 0x153F3F, 0x3F1515, 0x3F153F, 0x3F3F15, 0x3F3F3F,
    0x3B3B3B, 0x373737, 0x343434, 0x303030, 0x2D2D2D, 0x2A2A2A, 0x262626, 0x232323,
    0x1F1F1F, 0x1C1C1C, 0x191919, 0x151515, 0x121212, 0x0E0E0E, 0x0B0B0B, 0x080808,
    0x3F0000, 0x3B0000, 0x380000, 0x350000, 0x320000, 0x2F0000, 0x2C0000, 0x290000,
    0x260000, 0x220000, 0x1F0000, 0x1C0000, 0x190000, 0x160000, 0x130000, 0x100000,
    0x3F3636, 0x3F2E2E, 0x3F2727, 0x3F1F1F, 0x3F1717, 0x3F1010, 0x3F0808, 0x3F0000,
    0x3F2A17, 0x3F2610, 0x3F2208, 0x3F1E00, 0x391B00, 0x331800, 0x2D1500, 0x271300,
    0x3F3F36, 0x3F3F2E, 0x3F3F27, 0x3F3F1F, 0x3F3E17, 0x3F3D10, 0x3F3D08, 0x3F3D00,
    0x393600, 0x333100, 0x2D2B00, 0x272700, 0x212100, 0x1C1B00, 0x161500, 0x101000,
    0x343F17, 0x313F10, 0x2D3F08, 0x283F00, 0x243900, 0x203300, 0x1D2D00, 0x182700,
    0x363F36, 0x2F3F2E, 0x273F27, 0x203F1F, 0x183F17, 0x103F10, 0x083F08, 0x003F00,
    0x003F00, 0x003B00, 0x003800, 0x003500, 0x013200, 0x012F00, 0x012C00, 0x012900,
    0x012600, 0x012200, 0x011F00, 0x011C00, 0x011900, 0x011600, 0x011300, 0x011000,
    0x363F3F, 0x2E3F3F, 0x273F3F, 0x1F3F3E, 0x173F3F, 0x103F3F, 0x083F3F, 0x003F3F,
    0x003939, 0x003333, 0x002D2D, 0x002727, 0x002121, 0x001C1C, 0x001616, 0x001010,
    0x172F3F, 0x102C3F, 0x082A3F, 0x00273F, 0x002339, 0x001F33, 0x001B2D, 0x001727,
    0x36363F, 0x2E2F3F, 0x27273F, 0x1F203F, 0x17183F, 0x10103F, 0x08093F, 0x00013F,
    0x00003F, 0x00003B, 0x000038, 0x000035, 0x000032, 0x00002F, 0x00002C, 0x000029,
    0x000026, 0x000022, 0x00001F, 0x00001C, 0x000019, 0x000016, 0x000013, 0x000010,
    0x3C363F, 0x392E3F, 0x36273F, 0x341F3F, 0x32173F, 0x2F103F, 0x2D083F, 0x2A003F,
    0x260039, 0x200033, 0x1D002D, 0x180027, 0x140021, 0x11001C, 0x0D0016, 0x0A0010,
    0x3F363F, 0x3F2E3F, 0x3F273F, 0x3F1F3F, 0x3F173F, 0x3F103F, 0x3F083F, 0x3F003F,
    0x380039, 0x320033, 0x2D002D, 0x270027, 0x210021, 0x1B001C, 0x160016, 0x100010,
    0x3F3A37, 0x3F3834, 0x3F3631, 0x3F352F, 0x3F332C, 0x3F3129, 0x3F2F27, 0x3F2E24,
    0x3F2C20, 0x3F291C, 0x3F2718, 0x3C2517, 0x3A2316, 0x372215, 0x342014, 0x321F13,
    0x2F1E12, 0x2D1C11, 0x2A1A10, 0x28190F, 0x27180E, 0x24170D, 0x22160C, 0x20140B,
    0x1D130A, 0x1B1209, 0x171008, 0x150F07, 0x120E06, 0x100C06, 0x0E0B05, 0x0A0803,
    0x000000, 0x000000, 0x000000, 0x000000, 0x000000, 0x000000, 0x000000, 0x000000,
    0x310A0A, 0x31130A, 0x311D0A, 0x31270A, 0x31310A, 0x27310A, 0x1D310A, 0x13310A,
    0x0A310C, 0x0A3117, 0x0A3122, 0x0A312D, 0x0A2A31, 0x0A1F31, 0x0A1431, 0x0B0A31,
    0x160A31, 0x210A31, 0x2C0A31, 0x310A2B, 0x310A20, 0x310A15, 0x310A0A, 0x3F3F3F,
];
