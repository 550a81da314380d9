//! The camera that a level opens with.

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::dungeon::{Dungeon, StartCell};
use rastrum_scene::{Camera, Content, FieldOfView, Node, Scene, camera_basis};

use super::fixed::right_handed;
use super::player::PlayerStart;

const FOV_DEGREES: f64 = 80.0;

/// A camera at the player's start, unless the mine is empty.
///
/// A start outside the mine is moved to the centre of its segment. Without a start, the first segment's centre serves.
pub(super) fn at_start(scene: &Scene, start: Option<&PlayerStart>) -> Option<Node> {
    let dungeon = Dungeon::of(scene)?;
    let named_cell = start.and_then(|start| u32::try_from(start.segment).ok());
    let named_cell = named_cell.filter(|&cell| (cell as usize) < dungeon.cells().len());
    let centre = cell_centre(dungeon, named_cell.unwrap_or(0))?;

    let to_scene = |vector: Vec3| right_handed(vector).as_dvec3();
    let position = start.map_or(centre, |start| to_scene(start.position));
    let up = start.map_or(DVec3::Y, |start| to_scene(start.up));
    let forward = start.map_or(DVec3::NEG_Z, |start| to_scene(start.forward));
    let found_cell = dungeon.locate(position, named_cell);

    let camera = Camera::new(FieldOfView::Horizontal(FOV_DEGREES.to_radians()));
    let mut node = Node::new("start", Content::Camera(Box::new(camera)));
    let axes = camera_basis(-forward.normalize_or(DVec3::NEG_Z), up);
    node.transform = DAffine3::from_mat3_translation(axes, if found_cell.is_some() { position } else { centre });
    if let Some(cell) = found_cell.or(named_cell) {
        node.extensions.insert(StartCell(cell));
    }
    Some(node)
}

fn cell_centre(dungeon: &Dungeon, cell: u32) -> Option<DVec3> {
    let corners = dungeon.cells().get(cell as usize)?.corners;
    let centre: Vec3 = corners.iter().map(|&corner| dungeon.vertices()[corner as usize] / 8.0).sum();
    Some(centre.as_dvec3())
}
