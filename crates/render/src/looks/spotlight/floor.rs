//! A chequered floor that fades into the dark, for a model's shadow to fall on.

use std::sync::{Arc, LazyLock};

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::{Asset, Bounds, Material, Mesh, Scene};

use crate::prepare::bound_mesh::BoundMesh;
use crate::prepare::materials::MaterialLibrary;
use crate::prepare::posed::Prop;

const SQUARES_PER_SIDE: u32 = 24;
const SAND: Vec3 = Vec3::new(0.74, 0.66, 0.54);
const SLATE: Vec3 = Vec3::new(0.42, 0.45, 0.56);

/// The floor for a model within `bounds`.
pub(super) fn under(bounds: Bounds) -> Prop {
    static FLOOR: LazyLock<BoundMesh> = LazyLock::new(|| {
        let material = Material { base_color: Vec4::ONE, double_sided: false, ..Material::default() };
        let library = MaterialLibrary::of(&Scene { materials: vec![material], ..Scene::default() });
        BoundMesh::new(Asset::new(chequerboard()), Arc::new(library))
    });
    // A little lower than the model, which may have a flat base.
    let centre = bounds.centre().with_y(bounds.min.y - bounds.radius() * 2e-3);
    let to_world = DAffine3::from_translation(centre) * DAffine3::from_scale(DVec3::splat(bounds.radius() * 3.0));
    Prop { mesh: &FLOOR, to_world }
}

/// From -1 to 1 in x and z, and black beyond the unit circle.
fn chequerboard() -> Mesh {
    let coordinate = |line: u32| 2.0 * line as f32 / SQUARES_PER_SIDE as f32 - 1.0;
    let mut mesh = Mesh::default();
    for row in 0..SQUARES_PER_SIDE {
        for column in 0..SQUARES_PER_SIDE {
            let color = if (column + row) % 2 == 0 { SAND } else { SLATE };
            let first = mesh.positions.len() as u32;
            for [right, down] in [[0, 0], [0, 1], [1, 1], [1, 0]] {
                let corner = Vec2::new(coordinate(column + right), coordinate(row + down));
                let fade = (1.6 - 1.6 * corner.length()).clamp(0.0, 1.0);
                mesh.positions.push(Vec3::new(corner.x, 0.0, corner.y));
                mesh.colors.push((color * fade).extend(1.0));
            }
            mesh.polygons.push(&[first, first + 1, first + 2, first + 3], 0);
        }
    }
    mesh
}
