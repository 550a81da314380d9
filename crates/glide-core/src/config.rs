//! The environment variables, which are all the configuration that a user of someone else's program has.

use std::path::PathBuf;
use std::str::FromStr;

use rastrum_voodoo::TMU_BYTES;
use rastrum_voodoo::lfb::MAX_MAGNIFICATION;

const MAX_THREADS: usize = 1024;

/// How many TMUs the board has: 1 or 2.
pub fn tmu_count() -> u32 {
    setting("RASTRUM_GLIDE_TMUS").unwrap_or(2).clamp(1, 2)
}

/// The memory that each TMU reports.
pub fn tmu_bytes() -> u32 {
    if setting("RASTRUM_GLIDE_TMU_MB") == Some(2) { TMU_BYTES / 2 } else { TMU_BYTES }
}

/// How many threads draw; 0 is one a core.
pub fn threads() -> usize {
    setting("RASTRUM_GLIDE_THREADS").unwrap_or(0).min(MAX_THREADS)
}

/// How many pixels are drawn along each side of one of the program's.
pub fn magnification() -> u32 {
    setting("RASTRUM_GLIDE_RESOLUTION").unwrap_or(1).clamp(1, MAX_MAGNIFICATION)
}

/// The window's size over the screen's.
pub fn window_scale() -> Option<f64> {
    setting("RASTRUM_GLIDE_SCALE")
}

/// Whether a swap waits for the refresh.
pub fn vsync() -> Option<bool> {
    setting::<u8>("RASTRUM_GLIDE_VSYNC").map(|value| value != 0)
}

/// The folder that gets each frame as a file.
pub fn dump_folder() -> Option<PathBuf> {
    std::env::var_os("RASTRUM_GLIDE_DUMP").map(PathBuf::from)
}

/// The gammas of red, green and blue that override the program's. The variables are 3dfx's own.
pub fn gamma_overrides() -> [Option<f32>; 3] {
    let gamma = |name: &str| std::env::var(name).ok()?.parse::<f32>().ok().filter(|&gamma| gamma > 0.0);
    ["SST_RGAMMA", "SST_GGAMMA", "SST_BGAMMA"].map(|name| gamma(name).or_else(|| gamma("SST_GAMMA")))
}

/// A variable's value. One that does not parse counts as unset.
fn setting<T: FromStr>(name: &str) -> Option<T> {
    std::env::var(name).ok()?.trim().parse().ok()
}
