//! Portal culling: a breadth-first search from the eye's cell that narrows the view through each opening.

use std::collections::VecDeque;

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::dungeon::{Cell, Dungeon};

use crate::camera::view::View;

/// A rectangle of whole pixels through which a cell is seen.
#[derive(Clone, Copy, Default, PartialEq)]
struct Scissor {
    min: DVec2,
    max: DVec2,
}

/// What a search knows of one cell.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that last reached the cell. Nothing is cleared between searches, so each costs only what it sees.
    epoch: u64,
    /// Around all the portals that the cell is seen through.
    scissor: Scissor,
    portals: u32,
    is_queued: bool,
}

pub(super) struct VisibleCell {
    pub index: usize,
    /// How many portals lie between the eye and the cell.
    pub portals: u32,
}

/// The result of the last search, and working memory.
#[derive(Default)]
pub(super) struct PortalSearch {
    /// One for each cell.
    visits: Vec<Visit>,
    epoch: u64,
    queue: VecDeque<u32>,
    visible: Vec<u32>,
}

impl PortalSearch {
    /// Finds the cells that `view` may show. Returns false if the eye is outside the dungeon or sees out of it, so that
    /// any cell may show. So it does for an orthographic camera, whose rays start all over a plane and not in one cell.
    pub fn search(&mut self, dungeon: &Dungeon, view: &View) -> bool {
        if view.is_orthographic() {
            return false;
        }
        let eye = view.world_to_view.inverse().translation;
        let Some(first) = dungeon.locate(eye, view.start_cell) else { return false };
        self.visits.resize(self.visits.len().max(dungeon.cells().len()), Visit::default());
        self.epoch += 1;
        self.queue.clear();
        self.visible.clear();
        self.enter(first, Scissor { min: DVec2::ZERO, max: view.size }, 0);

        let observer = Observer { dungeon, view, eye, world_to_clip: view.world_to_clip() };
        while let Some(index) = self.queue.pop_front() {
            let visit = &mut self.visits[index as usize];
            visit.is_queued = false;
            let Visit { scissor, portals, .. } = *visit;

            let cell = &dungeon.cells()[index as usize];
            for (side_index, side) in cell.sides.iter().enumerate().filter(|(_, side)| side.wall.is_none()) {
                let Some(narrowed) = observer.look_through(cell, side_index, scissor) else { continue };
                let Some(neighbour) = side.neighbour else { return false };
                self.enter(neighbour, narrowed, portals + 1);
            }
        }
        self.visible.sort_unstable();
        true
    }

    pub fn is_visible(&self, cell: u32) -> bool {
        self.visits[cell as usize].epoch == self.epoch
    }

    /// The cells that the last search found, by rising index.
    pub fn visible_cells(&self) -> impl Iterator<Item = VisibleCell> {
        self.visible
            .iter()
            .map(|&cell| VisibleCell { index: cell as usize, portals: self.visits[cell as usize].portals })
    }

    /// Queues a cell that is new, or whose scissor grows. Scissors are whole pixels, so the search must end.
    fn enter(&mut self, cell: u32, scissor: Scissor, portals: u32) {
        let visit = &mut self.visits[cell as usize];
        if visit.epoch == self.epoch {
            let union = Scissor { min: visit.scissor.min.min(scissor.min), max: visit.scissor.max.max(scissor.max) };
            if union == visit.scissor {
                return;
            }
            visit.scissor = union;
        } else {
            *visit = Visit { epoch: self.epoch, scissor, portals, is_queued: false };
            self.visible.push(cell);
        }
        if !visit.is_queued {
            visit.is_queued = true;
            self.queue.push_back(cell);
        }
    }
}

struct Observer<'a> {
    dungeon: &'a Dungeon,
    view: &'a View,
    /// In world space.
    eye: DVec3,
    world_to_clip: DAffine3,
}

impl Observer<'_> {
    /// What is left of `scissor` beyond an open side of `cell`, if anything is.
    fn look_through(&self, cell: &Cell, side: usize, scissor: Scissor) -> Option<Scissor> {
        let vertices = self.dungeon.vertices();
        let [first, second] = cell.planes(vertices, side).map(|plane| plane.signed_distance(self.eye));
        let corners = cell.points(vertices, side).map(|point| self.world_to_clip.transform_point3(point));
        let tolerance = self.view.near * self.view.unit;

        // A portal that the eye stands in has no outline on screen to narrow the view to.
        let is_eye_in_plane = first.min(second) <= tolerance && first.max(second) >= -tolerance;
        if is_eye_in_plane && corners.iter().any(|corner| corner.z < self.view.near) {
            return Some(scissor);
        }
        let faces_eye = first.max(second) > -tolerance;
        if faces_eye { scissor.narrowed_to(corners) } else { None }
    }
}

impl Scissor {
    /// The part of the rectangle that lies over a portal, whose corners are in clip space.
    fn narrowed_to(self, corners: [DVec3; 4]) -> Option<Self> {
        /// Portals are clipped just ahead of the eye and not at the near plane, since what lies beyond one may be past
        /// that plane.
        const MIN_W: f64 = 1e-12;
        /// In pixels, for rounding.
        const MARGIN: f64 = 0.01;

        let mut min = DVec2::INFINITY;
        let mut max = DVec2::NEG_INFINITY;
        let mut include = |point: DVec2| {
            min = min.min(point);
            max = max.max(point);
        };
        for ahead in corners.iter().filter(|corner| corner.z > MIN_W) {
            include(ahead.xy() / ahead.z);
            // Diagonals count too, since the portal may be folded.
            for behind in corners.iter().filter(|corner| corner.z <= MIN_W) {
                let t = (ahead.z - MIN_W) / (ahead.z - behind.z);
                include(ahead.lerp(*behind, t).xy() / MIN_W);
            }
        }
        let min = (min - MARGIN).floor().max(self.min);
        let max = (max + MARGIN).ceil().min(self.max);
        min.cmplt(max).all().then_some(Self { min, max })
    }
}
