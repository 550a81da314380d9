//! Ordering primitives along a Z-order curve, so that neighbours in the order are near in space.

use glam::{UVec3, Vec3A};
use rastrum_pool::ThreadPool;
use rastrum_scene::{Buckets, Keyed};

use crate::math::radix;
use crate::prepare::cluster::primitives::Primitive;
use crate::prepare::cluster::shaded::ShadedMesh;

const AXIS_BITS: u32 = 10;
const CODE_BITS: u32 = 3 * AXIS_BITS;
const LAST_CELL: u32 = (1 << AXIS_BITS) - 1;

/// The high bits of a code that choose a bucket. Two passes of a radix sort then order the rest, in the cache.
const BUCKET_BITS: u32 = 8;
/// Up to this many primitives are sorted as one bucket. It is also how many a thread finds the bounds of at a time.
const BATCH: usize = 1 << 14;

/// The indices of `primitives`, in the Morton order of their first vertices. Those in one cell keep their order.
pub(super) fn morton_order(mesh: &ShadedMesh, primitives: &[Primitive], pool: &ThreadPool) -> Vec<u32> {
    let point = |primitive: &Primitive| Vec3A::from(mesh.position(primitive[0]));
    let empty = (Vec3A::MAX, Vec3A::MIN);
    let batches: Vec<_> = primitives.chunks(BATCH).collect();
    let boxes = pool.map(&batches, |batch| {
        batch.iter().map(point).fold(empty, |(min, max), point| (min.min(point), max.max(point)))
    });
    let (min, max) = boxes.into_iter().fold(empty, |(min, max), (low, high)| (min.min(low), max.max(high)));
    let scale = LAST_CELL as f32 / (max - min).max_element();

    let bucket_bits = match primitives.len() / BATCH {
        0 => 0,
        batches @ 1..16 => 3 + batches.ilog2(),
        _ => BUCKET_BITS,
    };
    let low_bits = CODE_BITS - bucket_bits;
    let buckets = Buckets::sort(pool, primitives.len(), 1 << bucket_bits, low_bits, &|range, entries| {
        let entry =
            |(primitive, index)| Keyed { key: morton_code(((point(primitive) - min) * scale).as_uvec3()), index };
        entries.extend(primitives[range.clone()].iter().zip(range.start as u32..).map(entry));
    });

    let mut order = vec![0; primitives.len()];
    let mut rest = &mut order[..];
    let shares = (0..1 << bucket_bits).map(|bucket| rest.split_off_mut(..buckets.len_of(bucket)).unwrap_or_default());
    pool.for_each(shares.collect::<Vec<_>>().into_iter().enumerate(), |_, (bucket, share)| {
        let mut entries = buckets.entries_of(bucket);
        radix::sort_by_low_bits(&mut entries, &mut Vec::new(), low_bits, |entry| entry.key);
        for (index, entry) in share.iter_mut().zip(entries) {
            *index = entry.index;
        }
    });
    order
}

/// The low ten bits of each coordinate, interleaved.
#[inline]
fn morton_code(cell: UVec3) -> u32 {
    /// Each number with two zeros after every bit.
    static SPREAD: [u32; 1 << AXIS_BITS] = {
        let mut spread = [0; 1 << AXIS_BITS];
        let mut number = 1;
        while number < spread.len() {
            spread[number] = spread[number / 2] << 3 | (number % 2) as u32;
            number += 1;
        }
        spread
    };
    let cell = cell & LAST_CELL;
    SPREAD[cell.x as usize] | SPREAD[cell.y as usize] << 1 | SPREAD[cell.z as usize] << 2
}

#[cfg(test)]
mod tests {
    use rastrum_scene::Mesh;

    use super::*;

    #[test]
    fn the_order_is_that_of_a_stable_sort_by_interleaved_bits() {
        let interleaved = |cell: UVec3| (0..30).map(|bit| (cell[bit % 3] >> (bit / 3) & 1) << bit).sum::<u32>();
        let scattered = (0..5000_u32).map(|index| UVec3::new(index * 31, index * index, index * 7919) % 1024);
        let cells: Vec<_> = scattered.chain([UVec3::splat(LAST_CELL)]).rev().collect();
        let mesh = Mesh { positions: cells.iter().map(|cell| cell.as_vec3()).collect(), ..Mesh::default() };
        for (count, threads) in [(6000, 1), (40_000, 3), (300_000, 2)] {
            let primitives: Vec<Primitive> = (0..count).map(|index| [index % 5001; 3]).collect();
            let mut expected: Vec<u32> = (0..count).collect();
            expected.sort_by_cached_key(|&index| interleaved(cells[index as usize % 5001]));
            assert_eq!(morton_order(&ShadedMesh::new(&mesh, None), &primitives, &ThreadPool::new(threads)), expected);
        }
    }
}
