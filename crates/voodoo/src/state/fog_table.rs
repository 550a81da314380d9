//! The fog table: 64 amounts of fog, at values of w that double every four entries.

/// The w at which an entry of the fog table lies: 1 for the first, and 52,428.8 for the last.
pub fn fog_distance(entry: usize) -> f32 {
    // The entries are the top six bits of the W buffer's float: four of exponent and two of mantissa.
    let exponent = entry % 64 / 4;
    let mantissa = entry % 4;
    (8_u32 << exponent) as f32 / (8 - mantissa) as f32
}

/// Samples `amount_at`, which gives the amount of fog from 0 to 1 at a w, into a fog table.
pub fn fog_table(amount_at: impl Fn(f32) -> f32) -> [u8; 64] {
    std::array::from_fn(|entry| (255.0 * amount_at(fog_distance(entry))) as u8)
}
