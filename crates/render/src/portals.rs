//! The cells that a view may show: breadth first from the viewer's, narrowing the view through each opening.

use std::collections::VecDeque;

use glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};
use rastrum_scene::dungeon::Dungeon;

use crate::view::View;

/// A rectangle of whole pixels, as its least and its greatest corner.
#[derive(Clone, Copy, Default, PartialEq)]
struct Window([DVec2; 2]);

#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that last reached the cell. Nothing is cleared, so a search costs only what it sees.
    search: u64,
    /// Around all the openings that it is seen through.
    window: Window,
    level: u32,
    is_waiting: bool,
}

#[derive(Default)]
pub(crate) struct Portals {
    visits: Vec<Visit>,
    searches: u64,
    waiting: VecDeque<u32>,
    seen: Vec<u32>,
}

impl Portals {
    /// False if the view is from outside the dungeon or leads out of it, so that any cell may show.
    pub fn search(&mut self, dungeon: &Dungeon, view: &View) -> bool {
        let eye = view.from_scene.inverse().translation;
        let Some(first) = dungeon.locate(eye, view.cell) else { return false };
        self.visits.resize(self.visits.len().max(dungeon.cells().len()), Visit::default());
        self.searches += 1;
        self.waiting.clear();
        self.seen.clear();
        self.reach(first, Window([DVec2::ZERO, view.size]), 0);

        let to_screen = DAffine3::from_mat3(view.to_screen) * view.from_scene;
        let slack = view.near * view.unit;
        while let Some(number) = self.waiting.pop_front() {
            self.visits[number as usize].is_waiting = false;
            let (Visit { window, level, .. }, cell) = (self.visits[number as usize], &dungeon.cells()[number as usize]);
            for (side, kind) in cell.sides.iter().enumerate().filter(|(_, side)| side.wall.is_none()) {
                let [a, b] = cell.planes(dungeon.vertices(), side).map(|plane| plane.signed_distance(eye));
                let corners = cell.points(dungeon.vertices(), side).map(|point| to_screen.transform_point3(point));
                // An opening in the plane of the eye has no picture to narrow the view to.
                let is_at_eye = a.min(b) <= slack && a.max(b) >= -slack && corners.iter().any(|at| at.z < view.near);
                let through =
                    if is_at_eye { Some(window) } else { window.through(corners).filter(|_| a.max(b) > -slack) };
                match (through, kind.neighbour) {
                    (Some(window), Some(neighbour)) => self.reach(neighbour, window, level + 1),
                    (Some(_), None) => return false,
                    _ => {}
                }
            }
        }
        self.seen.sort_unstable();
        true
    }

    pub fn sees(&self, cell: u32) -> bool {
        self.visits[cell as usize].search == self.searches
    }

    /// Each cell that was found, in order, with how many openings away it is.
    pub fn seen(&self) -> impl Iterator<Item = (usize, u32)> {
        self.seen.iter().map(|&cell| (cell as usize, self.visits[cell as usize].level))
    }

    /// A cell is searched again only if its window grows, which in whole pixels must end.
    fn reach(&mut self, cell: u32, window: Window, level: u32) {
        let visit = &mut self.visits[cell as usize];
        if visit.search != self.searches {
            *visit = Visit { search: self.searches, window, level, is_waiting: false };
            self.seen.push(cell);
        } else {
            let wider = Window([visit.window.0[0].min(window.0[0]), visit.window.0[1].max(window.0[1])]);
            if std::mem::replace(&mut visit.window, wider) == wider {
                return;
            }
        }
        if !std::mem::replace(&mut visit.is_waiting, true) {
            self.waiting.push_back(cell);
        }
    }
}

impl Window {
    /// The part of it that lies over an opening, whose corners are in screen space before division.
    fn through(self, corners: [DVec3; 4]) -> Option<Self> {
        /// Just ahead of the eye, and not at the near plane: what lies beyond an opening may be past that.
        const AHEAD: f64 = 1e-12;
        let (mut min, mut max) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for from in corners.iter().filter(|corner| corner.z > AHEAD) {
            // Diagonals count too, since the opening may be folded.
            let cuts = corners
                .iter()
                .filter(|to| to.z <= AHEAD)
                .map(|to| from.lerp(*to, (from.z - AHEAD) / (from.z - to.z)).xy() / AHEAD);
            for point in cuts.chain([from.xy() / from.z]) {
                (min, max) = (min.min(point), max.max(point));
            }
        }
        let [min, max] = [(min - 0.01).floor().max(self.0[0]), (max + 0.01).ceil().min(self.0[1])];
        min.cmplt(max).all().then_some(Self([min, max]))
    }
}
