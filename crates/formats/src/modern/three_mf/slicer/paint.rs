//! Painted colours. A triangle is split at the midpoints of its sides, again and again, and each piece has a filament.
//!
//! The tree of pieces is written depth first as hexadecimal digits, which are read from the last to the first. A
//! digit's low two bits count the sides that are split. If any are, its high two bits give the corner from which the
//! children are laid out, and the children follow, last first. If none are, they give the filament, or are both set to
//! say that more digits do.

use super::Filament;

/// The two ways of writing a filament above 16.
#[derive(Clone, Copy, Default)]
pub(crate) enum Dialect {
    /// `paint_color`: each digit F adds 15, and another digit follows.
    #[default]
    Bambu,
    /// `slic3rpe:mmu_segmentation`: the digit E is followed by a byte, which counts from 17.
    Prusa,
}

/// A triangle of one colour.
pub(crate) struct Piece {
    pub corners: [u32; 3],
    /// `None` where it is not painted.
    pub filament: Option<Filament>,
}

/// Splits a triangle as `code` says. `midpoint` gives the vertex half way between two others. `None` if the code is
/// malformed.
pub(crate) fn split(
    corners: [u32; 3],
    code: &[u8],
    dialect: Dialect,
    mut midpoint: impl FnMut(u32, u32) -> u32,
) -> Option<Vec<Piece>> {
    let mut digits = code.iter().rev();
    let mut next_digit = || char::from(*digits.next()?).to_digit(16);
    let mut pieces = Vec::new();
    let mut pending = vec![corners];
    while let Some(corners) = pending.pop() {
        let digit = next_digit()?;
        let split_sides = digit & 3;
        let high_bits = digit >> 2;
        if split_sides == 0 {
            let filament = if high_bits == 3 { high_filament(dialect, &mut next_digit)? } else { high_bits };
            pieces.push(Piece { corners, filament: (filament > 0).then_some(filament) });
            continue;
        }
        let [a, b, c] = [0, 1, 2].map(|step| corners[(high_bits as usize + step) % 3]);
        match split_sides {
            1 => {
                let bc = midpoint(b, c);
                pending.extend([[a, b, bc], [bc, c, a]]);
            }
            2 => {
                let ab = midpoint(a, b);
                let ca = midpoint(c, a);
                pending.extend([[a, ab, ca], [ab, b, ca], [b, c, ca]]);
            }
            _ => {
                let ab = midpoint(a, b);
                let bc = midpoint(b, c);
                let ca = midpoint(c, a);
                pending.extend([[a, ab, ca], [ab, b, bc], [bc, c, ca], [ab, bc, ca]]);
            }
        }
    }
    Some(pieces)
}

/// Reads a filament from 3 up.
fn high_filament(dialect: Dialect, mut next_digit: impl FnMut() -> Option<u32>) -> Option<Filament> {
    let mut filament: Filament = 3;
    loop {
        match (dialect, next_digit()?) {
            (Dialect::Bambu, 0xF) => filament = filament.checked_add(15)?,
            (Dialect::Prusa, 0xE) => return Some(17 + next_digit()? + 16 * next_digit()?),
            (_, digit) => return filament.checked_add(digit),
        }
    }
}
