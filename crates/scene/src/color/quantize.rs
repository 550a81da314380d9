//! Colour quantisation: choosing a palette for some colours, and finding each colour's entry in it.
//!
//! Both work on a grid of buckets over the RGB cube, which bounds their cost however many colours there are. Both are
//! still exact when the colours fit the palette, as those of a period look's picture do.

use std::collections::HashMap;

use super::palette::Palette;

/// The high bits of each channel that choose a colour's bucket.
const BUCKET_BITS: u32 = 6;
const BUCKET_COUNT: usize = 1 << (3 * BUCKET_BITS);
/// How many values of a channel fall in one bucket.
const BUCKET_WIDTH: u8 = 1 << (8 - BUCKET_BITS);

fn bucket_of(color: [u8; 3]) -> usize {
    let [red, green, blue] = color.map(|channel| usize::from(channel / BUCKET_WIDTH));
    (red << BUCKET_BITS | green) << BUCKET_BITS | blue
}

/// One bucket of a histogram.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// The last colour that fell in the bucket, which stands for all of them.
    color: [u8; 3],
    count: u64,
}

impl Palette {
    /// Up to `size` colours that stand for `colors`: exactly those, if they are few enough. Unused entries are black.
    pub fn for_colors(colors: impl Iterator<Item = [u8; 3]>, size: usize) -> Self {
        let mut distinct = Vec::new();
        let mut histogram = vec![Tally::default(); BUCKET_COUNT];
        for color in colors {
            let tally = &mut histogram[bucket_of(color)];
            let is_repeat = tally.count > 0 && tally.color == color;
            if distinct.len() <= size && !is_repeat && !distinct.contains(&color) {
                distinct.push(color);
            }
            tally.color = color;
            tally.count += 1;
        }
        let entries = if distinct.len() <= size {
            distinct
        } else {
            histogram.retain(|tally| tally.count > 0);
            split_by_variance(&mut histogram, size)
        };
        Self(std::array::from_fn(|index| entries.get(index).copied().unwrap_or_default()))
    }
}

/// A variant of median cut: the group with the greatest squared error is split at its mean, until there are `size`.
/// Returns each group's mean.
fn split_by_variance(tallies: &mut [Tally], size: usize) -> Vec<[u8; 3]> {
    let mut groups = vec![Group::new(tallies)];
    while groups.len() < size {
        let worst = (0..groups.len()).max_by(|&a, &b| groups[a].error.total_cmp(&groups[b].error)).unwrap_or(0);
        if groups[worst].error == 0.0 {
            break;
        }
        let halves = groups.swap_remove(worst).split();
        groups.extend(halves);
    }
    groups.iter().map(|group| group.mean.map(|channel| channel.round() as u8)).collect()
}

/// Colours that will share a palette entry.
struct Group<'a> {
    tallies: &'a mut [Tally],
    mean: [f64; 3],
    /// The channel that varies most.
    channel: usize,
    /// The sum of squared distances from the mean, along `channel`.
    error: f64,
}

impl<'a> Group<'a> {
    fn new(tallies: &'a mut [Tally]) -> Self {
        let count: f64 = tallies.iter().map(|tally| tally.count as f64).sum();
        let mut mean = [0.0; 3];
        let mut errors = [0.0_f64; 3];
        for channel in 0..3 {
            let value = |tally: &Tally| f64::from(tally.color[channel]);
            mean[channel] = tallies.iter().map(|tally| value(tally) * tally.count as f64).sum::<f64>() / count;
            for tally in tallies.iter() {
                let deviation = value(tally) - mean[channel];
                errors[channel] += deviation * deviation * tally.count as f64;
            }
        }
        let channel = (0..3).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        Self { tallies, mean, channel, error: errors[channel] }
    }

    fn split(self) -> [Self; 2] {
        let Self { tallies, mean, channel, .. } = self;
        tallies.sort_unstable_by_key(|tally| (tally.color[channel], tally.color));
        let low_count = tallies.partition_point(|tally| f64::from(tally.color[channel]) <= mean[channel]);
        let (low, high) = tallies.split_at_mut(low_count);
        [Self::new(low), Self::new(high)]
    }
}

/// Finds the palette entry for a colour: an equal one if there is any, or else the nearest to the colour's bucket.
pub struct PaletteMatcher {
    entries: Vec<[u8; 3]>,
    /// The first index of each colour among the entries.
    indices: HashMap<[u8; 3], u8>,
    buckets: Vec<Bucket>,
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// The entry nearest to its centre, once that has been needed.
    nearest: Option<u8>,
    /// Whether any entry lies in it. If not, no exact match need be looked for.
    has_entry: bool,
}

impl PaletteMatcher {
    /// A matcher for the first `size` entries of `palette`.
    pub fn new(palette: &Palette, size: usize) -> Self {
        let entries = palette.0[..size].to_vec();
        let mut indices = HashMap::with_capacity(size);
        let mut buckets = vec![Bucket::default(); BUCKET_COUNT];
        for (index, &color) in entries.iter().enumerate() {
            indices.entry(color).or_insert(index as u8);
            buckets[bucket_of(color)].has_entry = true;
        }
        Self { entries, indices, buckets }
    }

    /// The index of the entry for `color`.
    pub fn index(&mut self, color: [u8; 3]) -> u8 {
        let bucket = &mut self.buckets[bucket_of(color)];
        if bucket.has_entry
            && let Some(&index) = self.indices.get(&color)
        {
            return index;
        }
        *bucket.nearest.get_or_insert_with(|| {
            let centre = color.map(|channel| channel / BUCKET_WIDTH * BUCKET_WIDTH + BUCKET_WIDTH / 2);
            let indices = 0..self.entries.len();
            indices.min_by_key(|&index| distance_squared(self.entries[index], centre)).unwrap_or(0) as u8
        })
    }
}

fn distance_squared(a: [u8; 3], b: [u8; 3]) -> u32 {
    a.into_iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The greatest error in any channel once `colors` are quantised.
    fn worst_error(colors: &[[u8; 3]]) -> u8 {
        let palette = Palette::for_colors(colors.iter().copied(), 256);
        let mut matcher = PaletteMatcher::new(&palette, 256);
        let mut worst = 0;
        for &color in colors {
            let entry = palette.0[usize::from(matcher.index(color))];
            for channel in 0..3 {
                worst = worst.max(entry[channel].abs_diff(color[channel]));
            }
        }
        worst
    }

    #[test]
    fn colours_that_fit_are_kept_exactly() {
        let ramp: Vec<_> = (0..=255).map(|level| [level, 0, level / 2]).collect();
        assert_eq!(worst_error(&ramp), 0);
    }

    #[test]
    fn many_colours_are_approximated() {
        let plane: Vec<_> = (0..=u16::MAX).map(|index| [index as u8, (index >> 8) as u8, 9]).collect();
        assert!(worst_error(&plane) <= 12);
    }
}
