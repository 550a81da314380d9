//! Motion that loops. It is written as a function of a phase, which runs from 0 to 2π once in each loop.

use std::f32::consts::TAU;

use glam::Vec3;
use rastrum::{Animation, NodeId, Result, Rotation, Scene, Track, Transform};

use super::nodes::{point, translation};

const KEYS_PER_LOOP: u32 = 120;

/// Samples functions of the phase into tracks that repeat.
#[derive(Clone, Copy)]
pub struct Loop {
    pub seconds: f64,
}

impl Loop {
    /// A loop that goes round `times` in each of these.
    pub const fn faster(self, times: u32) -> Self {
        Self { seconds: self.seconds / times as f64 }
    }

    /// A smooth track through `position` of each phase.
    pub fn path(self, position: impl Fn(f32) -> Vec3) -> Track<[f64; 3]> {
        Track::smooth(self.keys(|phase| point(position(phase)))).looped()
    }

    /// A turn about `axis` by `radians` of each phase.
    pub fn turn(self, axis: Vec3, radians: impl Fn(f32) -> f32) -> Track<Rotation> {
        Track::linear(self.keys(|phase| Rotation::about(point(axis), degrees(radians(phase))))).looped()
    }

    /// One steady revolution about `axis`.
    pub fn spin(self, axis: Vec3) -> Track<Rotation> {
        self.turn(axis, |phase| phase)
    }

    fn keys<T>(self, value: impl Fn(f32) -> T) -> impl Iterator<Item = (f64, T)> {
        (0..=KEYS_PER_LOOP).map(move |key| {
            let time = self.seconds * f64::from(key) / f64::from(KEYS_PER_LOOP);
            let phase = TAU * key as f32 / KEYS_PER_LOOP as f32;
            (time, value(phase))
        })
    }
}

/// How a camera or a spot moves, by the phase.
pub struct Flight {
    pub position: fn(f32) -> Vec3,
    /// The point that it faces.
    pub target: fn(f32) -> Vec3,
    /// The radians by which its right side is lifted, if it banks.
    pub roll: Option<fn(f32) -> f32>,
}

impl Flight {
    /// Has `node` fly this way once in each `lap`, aiming at a new, empty node.
    pub fn steer(&self, scene: &mut Scene, node: NodeId, lap: Loop) -> Result<()> {
        let target = scene.add_empty(translation((self.target)(0.0)))?;
        scene.set_name(target, format!("{} target", scene.name(node)?))?;
        scene.animate(target, &Animation::new().position(lap.path(self.target)))?;
        scene.set_target(node, target)?;

        let mut animation = Animation::new().position(lap.path(self.position));
        if let Some(roll) = self.roll {
            animation = animation.roll(Track::smooth(lap.keys(|phase| degrees(roll(phase)))).looped());
        }
        // This is where it stands in a file that is shown without its animation.
        scene.set_transform(node, translation((self.position)(0.0)))?;
        scene.animate(node, &animation)
    }
}

/// Stands on `route` at `phase`, with its z along the route: the place for a hoop to fly through.
pub fn astride(route: fn(f32) -> Vec3, phase: f32) -> Transform {
    let here = route(phase).as_dvec3();
    let ahead = route(phase + 0.01).as_dvec3() - here;
    Transform::look_at(here.into(), (here - ahead).into())
}

fn degrees(radians: f32) -> f64 {
    f64::from(radians).to_degrees()
}
