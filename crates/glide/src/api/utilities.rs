//! The remaining `gu` functions, none of which needs a screen.

use rastrum_glide_core::error::Error;
use rastrum_glide_core::exports;
use rastrum_glide_core::ffi::system::malloc_copy;
use rastrum_texels::SMALLEST_LOD;

const NO_MOVIES: Error = Error::Invalid("movies are unsupported; set RASTRUM_GLIDE_DUMP to a folder instead");

/// Red, green, blue, white and black, in RGB 565.
const LEVEL_COLORS: [u16; 5] = [0xF800, 0x07E0, 0x001F, 0xFFFF, 0];

exports! {
    /// A square RGB 565 chain with one colour to each mipmap, which shows where each is used. The program frees it.
    fn guTexCreateColorMipMap(_) -> usize {
        let mut texels = Vec::new();
        for lod in 0..=usize::from(SMALLEST_LOD) {
            let side = 256 >> lod;
            texels.extend(std::iter::repeat_n(LEVEL_COLORS[lod % LEVEL_COLORS.len()], side * side));
        }
        malloc_copy(&texels)
    }

    fn guEndianSwapWords(_, value: u32) -> u32 {
        value.rotate_left(16)
    }

    fn guEndianSwapBytes(_, value: u32) -> u16 {
        (value as u16).swap_bytes()
    }

    fn guMovieStart(_) {
        Err(NO_MOVIES)?;
    }

    fn guMovieStop(_) {
        Err(NO_MOVIES)?;
    }

    fn guMovieSetName(_, _name: usize) {
        Err(NO_MOVIES)?;
    }
}
