//! The engine's cameras and lights only aim at targets. This finds the aim for one that turns with its node instead.

use glam::{DAffine3, DVec3};
use rastrum_scene::{Key, LightKind, Scene, Track, Vec3Curve, roll_of};

use crate::model::export::sample_times;

/// Tracks in world space that make a camera or a light look as it did.
pub(super) struct SampledAim {
    pub position: Track<Vec3Curve>,
    pub target: Track<Vec3Curve>,
    pub roll: Track<Vec3Curve>,
}

impl SampledAim {
    /// Samples the camera or light at `node`. One that is not a spot is aimed at the centre of the scene.
    pub fn of(scene: &Scene, node: usize) -> Self {
        let bounds = scene.bounds(&scene.pose(0.0));
        let centre = bounds.map_or(DVec3::ZERO, |bounds| bounds.centre());
        let radius = bounds.map_or(1.0, |bounds| bounds.radius().max(1e-3));

        let mut positions = Vec::new();
        let mut targets = Vec::new();
        let mut rolls = Vec::new();
        for time in sample_times(scene) {
            let DAffine3 { matrix3: axes, translation: origin } = scene.pose(time).world[node];
            let back = axes.z_axis.normalize_or(DVec3::Z);
            let (position, target) = match scene.nodes[node].light_at(time).map(|light| light.kind) {
                Some(LightKind::Point) => (origin, centre),
                Some(LightKind::Directional) => (centre + back * 2.0 * radius, centre),
                Some(LightKind::Spot(_)) | None => (origin, origin - back * radius),
            };
            let key = |value: DVec3| Key::new(time, value, Vec3Curve::Linear);
            positions.push(key(position));
            targets.push(key(target));
            rolls.push(key(DVec3::X * roll_of(axes.x_axis, back)));
        }
        Self { position: track_of(positions), target: track_of(targets), roll: track_of(rolls) }
    }
}

/// A track of `keys`, or of only the first if they all have one value.
fn track_of(mut keys: Vec<Key<Vec3Curve>>) -> Track<Vec3Curve> {
    if keys.iter().all(|key| key.value == keys[0].value) {
        keys.truncate(1);
    }
    Track::new(keys, false).unwrap_or(Track::number(0.0))
}
