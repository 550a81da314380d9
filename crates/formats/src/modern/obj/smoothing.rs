//! From OBJ's numbered smoothing groups to the scene's 32 bits.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::outline::Part;
use super::vertices::IndexedMesh;

/// A mask for each polygon. Where groups outnumber bits, those that touch are kept on different bits.
pub(super) fn masks(part: &Part, mesh: &IndexedMesh) -> Vec<u32> {
    let mut groups: BTreeMap<u32, Vec<Range<usize>>> = BTreeMap::new();
    let mut end = 0;
    for run in &part.runs {
        let start = end;
        end += run.elements.len();
        groups.entry(run.smoothing_group).or_default().push(start..end);
    }
    groups.remove(&0);

    let mut masks = vec![0; end];
    let mut bits_at_position: HashMap<u32, u32> = HashMap::new();
    for (turn, runs) in (0..).zip(groups.values()) {
        let polygons = runs.iter().cloned().flatten();
        let mut bit = 1_u32.rotate_left(turn);
        if groups.len() > u32::BITS as usize {
            let corners = polygons.clone().flat_map(|polygon| mesh.polygons.get(polygon).corners);
            let positions = corners.map(|&vertex| mesh.vertices[vertex as usize].position);
            let taken = positions.clone().filter_map(|at| bits_at_position.get(&at)).fold(0, |all, bits| all | bits);
            bit = bit.rotate_left(taken.rotate_right(turn).trailing_ones());
            positions.for_each(|at| *bits_at_position.entry(at).or_default() |= bit);
        }
        polygons.for_each(|polygon| masks[polygon] = bit);
    }
    masks
}
