//! 3DSCONV's steps for preparing a mesh: welding, vertex normals, and joining triangles into quads.
//!
//! The thresholds and the order of the arithmetic are the original's, since its output is matched to the byte.

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};

use super::draft::{DraftFace, Edge, Part};

/// Points are welded if their Manhattan distance is below this. It is also the size of a cell of [`WeldGrid`].
const WELD_DISTANCE: f64 = 1.0;
/// Points further out than this, and NaNs, are never welded to: they could all fall in one cell of [`WeldGrid`].
const MAX_GRID_REACH: f64 = 1e15;
/// Triangles are coplanar if the Manhattan distance between their normals is at most this.
const COPLANAR_TOLERANCE: f64 = 0.01;
/// A corner is convex if the cross product of its edges is at least this long, along the face's normal.
const MIN_CONVEX_CROSS: f64 = 0.1;

/// Where two triangles must agree in texture coordinates, along the edge that they share, to become a quad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeamCheck {
    /// Only at the start of the edge, as in 3DSCONV, which can therefore join across a seam.
    StartOnly,
    /// At both ends of the edge.
    BothEnds,
}

impl Part {
    /// Merges each point into the first kept point that is less than a unit away, in Manhattan distance.
    ///
    /// Faces keep their normals, and those that collapse stay.
    pub fn weld(&mut self) {
        let mut grid = WeldGrid::default();
        let welded_indices: Vec<_> = self.points.iter().map(|&point| grid.find_or_insert(point)).collect();
        for corner in self.faces.iter_mut().flat_map(|face| &mut face.corners) {
            corner.point = welded_indices[corner.point];
        }
        self.points = grid.points;
    }

    /// Gives each point the normalised, unweighted sum of the normals of the faces around it.
    pub fn compute_vertex_normals(&mut self) {
        self.normals = vec![DVec3::ZERO; self.points.len()];
        for face in &self.faces {
            for corner in &face.corners {
                self.normals[corner.point] += face.normal;
            }
        }
        for normal in &mut self.normals {
            let length = normal.length();
            if length > 0.0 {
                *normal /= length;
            }
        }
    }

    /// Joins each triangle with the next in the list, where the two make a flat, convex quad.
    pub fn pair_triangles(&mut self, seam_check: SeamCheck) {
        let mut faces = std::mem::take(&mut self.faces).into_iter().peekable();
        while let Some(face) = faces.next() {
            let joined = faces.peek().and_then(|next| join(&face, next, seam_check));
            match joined.filter(|quad| is_convex(quad, &self.points)) {
                Some(quad) => {
                    self.faces.push(quad);
                    faces.next();
                }
                None => self.faces.push(face),
            }
        }
    }
}

/// The points that welding has kept, in a uniform grid so that it need not compare every pair.
#[derive(Default)]
struct WeldGrid {
    points: Vec<DVec3>,
    /// Indices into `points`, by the floor of their coordinates.
    cells: HashMap<I64Vec3, Vec<usize>>,
}

impl WeldGrid {
    /// The index of the first kept point near `point`, which is itself kept if there is none.
    fn find_or_insert(&mut self, point: DVec3) -> usize {
        let cell = point.floor().as_i64vec3();
        let candidates = neighbourhood(cell).filter_map(|cell| self.cells.get(&cell)).flatten().copied();
        let near = candidates.filter(|&index| manhattan_length(self.points[index] - point) < WELD_DISTANCE);
        if let Some(first) = near.min() {
            return first;
        }
        let index = self.points.len();
        self.points.push(point);
        if manhattan_length(point) < MAX_GRID_REACH {
            self.cells.entry(cell).or_default().push(index);
        }
        index
    }
}

/// The 3 x 3 x 3 cells around `centre`.
fn neighbourhood(centre: I64Vec3) -> impl Iterator<Item = I64Vec3> {
    (0..27).map(move |index| centre.wrapping_add(I64Vec3::new(index % 3, index / 3 % 3, index / 9) - 1))
}

fn manhattan_length(vector: DVec3) -> f64 {
    vector.abs().element_sum()
}

/// Two faces as one, if they are coplanar triangles of one material that share an edge which is no texture seam.
fn join(a: &DraftFace, b: &DraftFace, seam_check: SeamCheck) -> Option<DraftFace> {
    let are_triangles = a.corners.len() == 3 && b.corners.len() == 3;
    if !are_triangles || a.material != b.material || manhattan_length(a.normal - b.normal) > COPLANAR_TOLERANCE {
        return None;
    }
    let (a_edge, b_edge) = shared_edge(a, b)?;
    let start_agrees = a.corners[a_edge.from].uv == b.corners[b_edge.to].uv;
    let end_agrees = a.corners[a_edge.to].uv == b.corners[b_edge.from].uv;
    if !start_agrees || (seam_check == SeamCheck::BothEnds && !end_agrees) {
        return None;
    }

    let mut corners = a.corners.clone();
    let opposite = b.corners[(b_edge.to + 1) % 3];
    // A corner that has been welded to the end of the shared edge is not added, so its triangle vanishes.
    if opposite.point != a.corners[a_edge.to].point {
        corners.insert(a_edge.from + 1, opposite);
    }
    Some(DraftFace { corners, normal: (a.normal + b.normal) / 2.0, material: a.material })
}

/// The first edge of `a` that `b` has in the opposite direction, and that edge of `b`.
fn shared_edge(a: &DraftFace, b: &DraftFace) -> Option<(Edge, Edge)> {
    for a_edge in a.edges() {
        let start = a.corners[a_edge.from].point;
        let end = a.corners[a_edge.to].point;
        for b_edge in b.edges() {
            if b.corners[b_edge.from].point == end && b.corners[b_edge.to].point == start {
                return Some((a_edge, b_edge));
            }
        }
    }
    None
}

/// Whether no corner is straight or reflex. A face whose normal is NaN passes, as it does in 3DSCONV.
fn is_convex(face: &DraftFace, points: &[DVec3]) -> bool {
    let count = face.corners.len();
    let position = |corner: usize| points[face.corners[corner % count].point];
    for corner in 0..count {
        let to_previous = position(corner) - position(corner + 1);
        let to_next = position(corner + 2) - position(corner + 1);
        if to_previous.cross(to_next).dot(face.normal) < MIN_CONVEX_CROSS {
            return false;
        }
    }
    true
}
