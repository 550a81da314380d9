//! What someone who moves about a scene needs to know of it.

use glam::DVec3;
use rastrum_scene::Bounds;
use rastrum_scene::dungeon::Dungeon;

use crate::view::View;
use crate::{DrawError, Settings, Stage, Viewpoint};

/// An object that is lower than this share of its width is ground, and stops nobody.
const FLAT: f64 = 0.01;

impl Stage {
    /// The camera that `settings` give.
    ///
    /// # Errors
    /// If they give no picture.
    pub fn viewpoint(&self, settings: &Settings) -> Result<Viewpoint, DrawError> {
        self.picture_size(settings)?;
        Ok(View::new(self, &self.scene().pose(settings.time), settings).viewpoint())
    }

    /// A distance that suits a second's flight; above zero.
    pub fn pace(&self) -> f64 {
        let pace =
            Dungeon::of(self.scene()).map_or_else(|| self.outline().bounds.radius() / 8.0, |it| it.cell_size() * 1.5);
        if pace.is_normal() { pace } else { 1.0 }
    }

    /// Where a flyer who sets out from `from` for `to` at `time` ends up. It slides along a dungeon's walls. Elsewhere
    /// objects stop it at their bounding spheres, except those that it is already inside, and ground.
    pub fn travel(&self, from: DVec3, to: DVec3, time: f64) -> DVec3 {
        let (scene, way) = (self.scene(), to - from);
        if let Some(dungeon) = Dungeon::of(scene) {
            return dungeon.slide(from, to);
        }
        let pose = scene.pose(time);
        let stops = scene.placed_meshes(&pose).filter_map(|(mesh, to_world)| {
            let share = entry(from, way, self.sphere(mesh).placed(&to_world))?;
            let mesh = &scene.meshes[mesh];
            let Bounds { min, max } =
                Bounds::around(mesh.positions.iter().map(|at| to_world.transform_point3(at.as_dvec3())))?;
            let is_solid = max.y - min.y > FLAT * min.distance(max) && mesh.polygons.triangle_count() > 0;
            is_solid.then_some(share)
        });
        from + way * stops.fold(1.0, f64::min)
    }
}

/// How much of `way` can be gone from outside a sphere before entering it, if not all.
fn entry(from: DVec3, way: DVec3, (centre, radius): (DVec3, f64)) -> Option<f64> {
    // Stopping a little short keeps rounding from letting the flyer in.
    let (offset, reach) = (centre - from, radius * (1.0 + 1e-6));
    let towards = offset.dot(way);
    let inside = towards * towards - way.length_squared() * (offset.length_squared() - reach * reach);
    let share = (towards - inside.sqrt()) / way.length_squared();
    (offset.length() > radius && towards > 0.0 && share < 1.0).then_some(share.max(0.0))
}
