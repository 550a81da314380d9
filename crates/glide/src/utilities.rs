//! The `gu` functions that need no screen.

use rastrum_voodoo::{fog_distance, fog_table};

use crate::boundary::{Array, Fault, allocated, exports, need};

const NO_MOVIES: Fault = Fault::Wrong("movies are unsupported; set RASTRUM_GLIDE_DUMP to a folder instead");

/// The table for fog whose optical depth at w is `depth(w)`, scaled to be full at the last entry.
fn exponential(depth: impl Fn(f32) -> f32) -> [u8; 64] {
    let share = |w: f32| 1.0 - (-depth(w)).exp();
    fog_table(|w| share(w) / share(fog_distance(63)))
}

exports! {
    fn guFogTableIndexToW(_, entry: u32) -> f32 {
        fog_distance(entry as usize)
    }
    fn guFogGenerateExp(_, table: Option<&mut [u8; 64]>, density: f32) {
        *need(table)? = exponential(|w| density * w);
    }
    fn guFogGenerateExp2(_, table: Option<&mut [u8; 64]>, density: f32) {
        *need(table)? = exponential(|w| (density * w) * (density * w));
    }
    fn guFogGenerateLinear(_, table: Option<&mut [u8; 64]>, near: f32, far: f32) {
        *need(table)? = fog_table(|w| (w - near) / (far - near));
    }
    fn guTexCreateColorMipMap(_) -> usize {
        let colors = [0xF800, 0x07E0, 0x001F, 0xFFFF, 0].into_iter().cycle().zip(0..9);
        let texels = colors.flat_map(|(color, lod)| std::iter::repeat_n(color, 0x1_0000 >> (2 * lod)));
        allocated(&texels.collect::<Vec<_>>())
    }
    fn guEncodeRLE16(_, out: Array<u8>, pixels: Array<u16>, width: u32, height: u32) -> i32 {
        let pixels = pixels.get(width as usize * height as usize)?;
        let runs = pixels.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(0xFFFF));
        let bytes: Vec<_> = runs.flat_map(|run| ((run.len() as u32) << 16 | u32::from(run[0])).to_ne_bytes()).collect();
        if !out.is_null() {
            out.get_mut(bytes.len())?.copy_from_slice(&bytes);
        }
        bytes.len() as i32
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
