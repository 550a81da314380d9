//! Choosing a palette for some colours, and finding each colour's entry in it.

use std::collections::HashMap;

use crate::Palette;

/// A colour, and how often it occurs.
type Tally = ([u8; 3], u64);

/// Colours are gathered into boxes of this many bits a channel once there are too many to keep.
const BOX_BITS: u32 = 6;

fn box_of(color: [u8; 3]) -> usize {
    color.iter().fold(0, |number, &channel| number << BOX_BITS | usize::from(channel >> (8 - BOX_BITS)))
}

impl Palette {
    /// Up to `size` colours that stand for `colors`: all of them if they are that few. The rest of it is black.
    pub fn for_colors(colors: impl Iterator<Item = [u8; 3]>, size: usize) -> Self {
        let (mut exact, mut boxes) = (Vec::new(), vec![([0; 3], 0); 1 << (3 * BOX_BITS)]);
        for color in colors {
            let (first, count) = &mut boxes[box_of(color)];
            if exact.len() <= size && (*count == 0 || *first != color) && !exact.contains(&color) {
                exact.push(color);
            }
            (*first, *count) = (color, *count + 1);
        }
        if exact.len() > size {
            boxes.retain(|&(_, count)| count > 0);
            exact = median_cut(&mut boxes, size);
        }
        Self(std::array::from_fn(|index| exact.get(index).copied().unwrap_or_default()))
    }
}

/// Splits the group with the greatest squared error along its widest channel, until there are `size`.
fn median_cut(tallies: &mut [Tally], size: usize) -> Vec<[u8; 3]> {
    let mut groups = vec![Group::new(tallies)];
    while groups.len() < size {
        let worst = (0..groups.len()).max_by(|&a, &b| groups[a].error.total_cmp(&groups[b].error)).unwrap_or(0);
        if groups[worst].error == 0.0 {
            break;
        }
        let Group { tallies, mean, widest, .. } = groups.swap_remove(worst);
        tallies.sort_unstable_by_key(|(color, _)| (color[widest], *color));
        let (low, high) =
            tallies.split_at_mut(tallies.partition_point(|(color, _)| f64::from(color[widest]) <= mean[widest]));
        groups.extend([low, high].map(Group::new));
    }
    groups.iter().map(|group| group.mean.map(|channel| channel.round() as u8)).collect()
}

struct Group<'a> {
    tallies: &'a mut [Tally],
    mean: [f64; 3],
    widest: usize,
    error: f64,
}

impl<'a> Group<'a> {
    fn new(tallies: &'a mut [Tally]) -> Self {
        let sum = |term: &dyn Fn([u8; 3]) -> f64| {
            tallies.iter().map(|&(color, count)| term(color) * count as f64).sum::<f64>()
        };
        let mean = [0, 1, 2].map(|channel| sum(&|color| color[channel].into()) / sum(&|_| 1.0));
        let errors = [0, 1, 2].map(|channel| {
            sum(&|color| (f64::from(color[channel]) - mean[channel]) * (f64::from(color[channel]) - mean[channel]))
        });
        let widest = (0..3).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        Self { tallies, mean, widest, error: errors[widest] }
    }
}

/// Finds colours' entries in a palette: their own if they have one, else a near one.
pub struct PaletteMatcher {
    colors: Vec<[u8; 3]>,
    exact: HashMap<[u8; 3], u8>,
    /// For each box, the entry nearest to it once that is known, and whether any entry lies in it.
    boxes: Vec<(Option<u8>, bool)>,
}

impl PaletteMatcher {
    /// For the first `size` entries of `palette`.
    pub fn new(palette: &Palette, size: usize) -> Self {
        let (colors, mut boxes) = (palette.0[..size].to_vec(), vec![(None, false); 1 << (3 * BOX_BITS)]);
        colors.iter().for_each(|&color| boxes[box_of(color)].1 = true);
        // Backwards, so that the first of equal entries stays.
        Self { exact: colors.iter().copied().zip(0..=u8::MAX).rev().collect(), colors, boxes }
    }

    /// The entry for `color`.
    pub fn index(&mut self, color: [u8; 3]) -> u8 {
        let (nearest, has_entry) = &mut self.boxes[box_of(color)];
        if *has_entry && let Some(&index) = self.exact.get(&color) {
            return index;
        }
        *nearest.get_or_insert_with(|| {
            let middle = color.map(|channel| i32::from(channel & !3 | 2));
            let distance = |entry: &[u8; 3]| (0..3).map(|at| (i32::from(entry[at]) - middle[at]).pow(2)).sum::<i32>();
            self.colors.iter().zip(0..=u8::MAX).min_by_key(|(entry, _)| distance(entry)).map_or(0, |(_, index)| index)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_miss(colors: &[[u8; 3]]) -> u8 {
        let palette = Palette::for_colors(colors.iter().copied(), 256);
        let mut matcher = PaletteMatcher::new(&palette, 256);
        let miss = |color: &[u8; 3]| {
            palette.0[usize::from(matcher.index(*color))].into_iter().zip(*color).map(|(a, b)| a.abs_diff(b))
        };
        colors.iter().flat_map(miss).max().unwrap()
    }

    #[test]
    fn few_colours_are_kept_and_many_are_approached() {
        assert_eq!(worst_miss(&(0..=255).map(|level| [level, 0, level / 2]).collect::<Vec<_>>()), 0);
        assert!(worst_miss(&(0..=u16::MAX).map(|at| [at as u8, (at >> 8) as u8, 9]).collect::<Vec<_>>()) <= 12);
    }
}
