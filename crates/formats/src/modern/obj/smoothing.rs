//! From OBJ's numbered smoothing groups, of which there may be any number, to the scene's masks of 32 bits.
//!
//! Each group gets one bit. Where groups outnumber the bits, they are reused by greedy graph colouring, so that groups
//! which share a position stay on different bits.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::outline::Part;
use super::vertices::IndexedMesh;

/// A mask for each polygon of `mesh`, which was made from `part`. It is zero for a polygon in no group.
pub(super) fn masks(part: &Part, mesh: &IndexedMesh) -> Vec<u32> {
    let groups = polygons_by_group(part);
    let must_reuse_bits = groups.len() > u32::BITS as usize;
    let mut masks = vec![0; mesh.polygons.len()];
    let mut bits_at_position: HashMap<u32, u32> = HashMap::new();
    for (number, ranges) in groups.values().enumerate() {
        let polygons = ranges.iter().cloned().flatten();
        let mut bit_number = number as u32 % u32::BITS;
        if must_reuse_bits {
            let vertices = polygons.clone().flat_map(|polygon| mesh.polygons.get(polygon).corners);
            let positions = vertices.map(|&vertex| mesh.vertices[vertex as usize].position);
            let mut taken = 0;
            for position in positions.clone() {
                taken |= bits_at_position.get(&position).unwrap_or(&0);
            }
            // Go on to the first bit that no neighbouring group has.
            bit_number = (bit_number + u32::rotate_right(taken, bit_number).trailing_ones()) % u32::BITS;
            for position in positions {
                *bits_at_position.entry(position).or_default() |= 1 << bit_number;
            }
        }
        for polygon in polygons {
            masks[polygon] = 1 << bit_number;
        }
    }
    masks
}

/// The ranges of polygons in each smoothing group, by the group's number.
fn polygons_by_group(part: &Part) -> BTreeMap<u32, Vec<Range<usize>>> {
    let mut groups: BTreeMap<u32, Vec<Range<usize>>> = BTreeMap::new();
    let mut start = 0;
    for run in &part.runs {
        let end = start + run.elements.len();
        if run.smoothing_group != 0 {
            groups.entry(run.smoothing_group).or_default().push(start..end);
        }
        start = end;
    }
    groups
}
