//! ZBrush's vertex colours, which it writes in comments: `#MRGB`, then a mask and a colour in hexadecimal for each of
//! up to 64 vertices. A block of such lines colours the vertices that come just before it.

use glam::Vec3;

/// `MMRRGGBB`
const DIGITS_PER_VERTEX: usize = 8;
const UNPAINTED: [u8; 3] = [u8::MAX; 3];

/// The blocks of colours in one chunk, or in the whole file.
#[derive(Default)]
pub(super) struct Polypaint {
    blocks: Vec<Block>,
}

struct Block {
    /// How many positions come before it.
    end: usize,
    colors: Vec<[u8; 3]>,
}

impl Polypaint {
    /// Adds the `digits` of a line that follows `positions` vertices. `None` if they cannot be read.
    pub fn add_line(&mut self, digits: &[u8], positions: usize) -> Option<()> {
        let (entries, []) = digits.as_chunks::<DIGITS_PER_VERTEX>() else { return None };
        let colors = self.block_ending_at(positions);
        for entry in entries {
            let [_mask, color @ ..] = u32::from_str_radix(str::from_utf8(entry).ok()?, 16).ok()?.to_be_bytes();
            colors.push(color);
        }
        Some(())
    }

    /// Appends the blocks of the next chunk, before which there are `base` positions.
    pub fn append(&mut self, next: Self, base: usize) {
        for block in next.blocks {
            self.block_ending_at(base + block.end).extend(block.colors);
        }
    }

    fn block_ending_at(&mut self, end: usize) -> &mut Vec<[u8; 3]> {
        if self.blocks.last().is_none_or(|block| block.end != end) {
            self.blocks.push(Block { end, colors: Vec::new() });
        }
        let last = self.blocks.len() - 1;
        &mut self.blocks[last].colors
    }

    /// Writes the colours into a list that has NaN for each position without one, unless nothing was painted.
    pub fn apply(&self, colors: &mut Vec<Vec3>) {
        if self.blocks.iter().flat_map(|block| &block.colors).all(|&color| color == UNPAINTED) {
            return;
        }
        for block in &self.blocks {
            let start = block.end.saturating_sub(block.colors.len());
            colors.resize(colors.len().max(start + block.colors.len()), Vec3::NAN);
            for (slot, color) in colors[start..].iter_mut().zip(&block.colors) {
                *slot = Vec3::from(color.map(f32::from)) / 255.0;
            }
        }
    }
}
