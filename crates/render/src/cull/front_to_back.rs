//! A draw list's clusters in short runs, roughly from the nearest to the farthest, so that occlusion culling has the
//! occluders before what they hide.

use std::ops::Range;

use crate::camera::view::View;
use crate::cull::draw_list::DrawList;
use crate::math::radix;
use crate::prepare::posed::PosedScene;

/// The most clusters in a run. Consecutive clusters lie close together, so a run has one place in the order.
const RUN_CLUSTERS: usize = 64;

/// Consecutive clusters of one instance of one draw.
#[derive(Clone, Copy, Default)]
pub(crate) struct ClusterRun {
    /// An index into the draw list.
    draw: u32,
    /// How many of the draw's clusters, over all its instances, come before the run.
    start: u32,
    /// Rises with the distance ahead.
    sort_key: u32,
}

/// The runs of one pass, in order. Its memory is reused from pass to pass.
#[derive(Default)]
pub(crate) struct FrontToBack {
    runs: Vec<ClusterRun>,
    scratch: Vec<ClusterRun>,
}

impl ClusterRun {
    /// An index into the draw list.
    pub fn draw(&self) -> usize {
        self.draw as usize
    }

    /// Its instance's index among those of its draw, and its clusters' among those of that instance.
    pub fn locate(&self, list: &DrawList) -> (usize, Range<usize>) {
        let count = list.draws[self.draw()].clusters.len();
        let first = self.start as usize % count;
        (self.start as usize / count, first..count.min(first + RUN_CLUSTERS))
    }
}

impl FrontToBack {
    /// Sorts the clusters of the draws that `includes` picks by their indices. No draw may have 2^32 clusters.
    pub fn sort(&mut self, scene: &PosedScene, view: &View, list: &DrawList, includes: impl Fn(usize) -> bool) {
        self.runs.clear();
        for (index, draw) in list.draws.iter().enumerate().filter(|&(index, _)| includes(index)) {
            let clusters = &scene.mesh(draw.mesh).clusters(list.variant).clusters[draw.clusters.clone()];
            for (instance_index, &instance) in list.instances[draw.instances.clone()].iter().enumerate() {
                let mesh_to_view = view.world_to_view * *scene.mesh_to_world(instance);
                for (run_index, run) in clusters.chunks(RUN_CLUSTERS).enumerate() {
                    let middle = mesh_to_view.transform_point3(run[run.len() / 2].sphere.centre.as_dvec3());
                    self.runs.push(ClusterRun {
                        draw: index as u32,
                        start: (instance_index * clusters.len() + run_index * RUN_CLUSTERS) as u32,
                        // The bits of floats that are not negative are in their order.
                        sort_key: (-middle.z as f32).max(f32::MIN_POSITIVE).to_bits(),
                    });
                }
            }
        }
        radix::sort_by_key(&mut self.runs, &mut self.scratch, |run| run.sort_key);
    }

    /// The runs in order, in groups of about `clusters` clusters.
    pub fn waves<'a>(&'a self, list: &'a DrawList, clusters: usize) -> impl Iterator<Item = &'a [ClusterRun]> {
        let mut count = 0;
        self.runs.split_inclusive(move |run| {
            count += run.locate(list).1.len();
            let is_full = count >= clusters;
            if is_full {
                count = 0;
            }
            is_full
        })
    }
}
