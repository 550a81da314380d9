//! The spotlight demo's walker: a hierarchy of rigid parts, each of which swings about its joint. It faces +z.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::Vec3;
use libm::{cosf, sinf};
use rastrum::{Animation, Material, NodeId, Result, Scene, Shape, Transform};

use super::kit::geometry::{Geometry, ring};
use super::kit::math::circle;
use super::kit::motion::Loop;
use super::kit::nodes::hang;
use super::kit::paint::paint;

/// A stride is a step with each foot.
const STRIDES_PER_LAP: u32 = 10;

struct Paints {
    steel: Material,
    red: Material,
    dark: Material,
    glow: Material,
}

/// One part of an arm or a leg.
struct Segment {
    name: &'static str,
    shape: Shape,
    /// Where it hangs from the part before it, on the walker's left.
    joint: Vec3,
    swing: Swing,
}

/// A sine wave of turns about x, in radians.
struct Swing {
    mean: f32,
    amplitude: f32,
    /// How far it is ahead of the stride's phase.
    lead: f32,
}

#[derive(Clone, Copy)]
struct Side {
    /// Multiplies a position on the left.
    mirror: Vec3,
    /// How far it is ahead of the stride's phase.
    lead: f32,
}

const LEFT: Side = Side { mirror: Vec3::ONE, lead: 0.0 };
const RIGHT: Side = Side { mirror: Vec3::new(-1.0, 1.0, 1.0), lead: PI };

/// Adds a walker that goes once round a circle of `radius` in each `lap`.
pub fn add(scene: &mut Scene, lap: Loop, radius: f32) -> Result<()> {
    let stride = lap.faster(STRIDES_PER_LAP);
    let paints = Paints {
        steel: paint([143, 158, 184]),
        red: paint([230, 41, 31]),
        dark: paint([64, 69, 84]),
        glow: paint([77, 255, 255]),
    };

    let walker = scene.add_empty(Transform::IDENTITY)?;
    scene.set_name(walker, "walker")?;
    let path = lap.path(|phase| circle(phase) * radius);
    let heading = lap.turn(Vec3::Y, |phase| phase + FRAC_PI_2);
    scene.animate(walker, &Animation::new().position(path).rotation(heading))?;

    let pelvis = Geometry::block(Vec3::new(0.42, 0.18, 0.26), Vec3::ZERO, 1).painted(&paints.dark);
    let hips = hang(scene, walker, "hips", &pelvis.to_shape()?, Vec3::ZERO)?;
    let bob = stride.faster(2).path(|phase| Vec3::Y * (1.12 + 0.035 * cosf(phase)));
    scene.animate(hips, &Animation::new().position(bob))?;

    let chest = hang(scene, hips, "chest", &torso(&paints)?, Vec3::ZERO)?;
    let twist = stride.turn(Vec3::Y, |phase| 0.16 * sinf(phase));
    scene.animate(chest, &Animation::new().rotation(twist))?;

    let head = add_head(scene, chest, &paints)?;
    let glance = lap.faster(3).turn(Vec3::Y, |phase| 0.5 + 0.6 * sinf(phase));
    scene.animate(head, &Animation::new().rotation(glance))?;

    let leg = leg(&paints)?;
    let arm = arm(&paints)?;
    for side in [LEFT, RIGHT] {
        add_limb(scene, hips, &leg, side, stride)?;
        add_limb(scene, chest, &arm, side, stride)?;
    }
    Ok(())
}

fn torso(paints: &Paints) -> Result<Shape> {
    let profile = [ring(0.0, 0.7), ring(0.3, 0.66), ring(0.36, 0.45), ring(0.16, 0.08)];
    let torso = Geometry::lathe(6, &profile).patterned(|tile| {
        let is_plate = tile.row == 1 && tile.is_odd();
        if is_plate { &paints.steel } else { &paints.red }
    });
    torso.to_shape()
}

fn add_head(scene: &mut Scene, chest: NodeId, paints: &Paints) -> Result<NodeId> {
    let helmet = Geometry::ball(10, 0.19).patterned(|tile| if tile.row == 2 { &paints.dark } else { &paints.steel });
    let visor = Geometry::block(Vec3::new(0.26, 0.07, 0.12), Vec3::new(0.0, 0.02, 0.15), 1).painted(&paints.glow);
    let head = hang(scene, chest, "head", &helmet.to_shape()?, Vec3::Y * 0.9)?;
    hang(scene, head, "visor", &visor.to_shape()?, Vec3::ZERO)?;
    Ok(head)
}

/// Hangs `segments` in a chain from `body`.
fn add_limb(scene: &mut Scene, body: NodeId, segments: &[Segment], side: Side, stride: Loop) -> Result<()> {
    let mut parent = body;
    for Segment { name, shape, joint, swing } in segments {
        let node = hang(scene, parent, name, shape, *joint * side.mirror)?;
        let angle = |phase| swing.mean + swing.amplitude * sinf(phase + side.lead + swing.lead);
        scene.animate(node, &Animation::new().rotation(stride.turn(Vec3::X, angle)))?;
        parent = node;
    }
    Ok(())
}

fn leg(paints: &Paints) -> Result<[Segment; 3]> {
    let boot = Geometry::block(Vec3::new(0.16, 0.09, 0.34), Vec3::new(0.0, -0.03, 0.07), 1).painted(&paints.dark);
    Ok([
        Segment {
            name: "thigh",
            shape: bone(0.125, 0.52, &paints.steel, &paints.dark)?,
            joint: Vec3::new(0.15, -0.04, 0.0),
            swing: Swing { mean: -0.2, amplitude: 0.52, lead: 0.0 },
        },
        Segment {
            name: "shin",
            shape: bone(0.105, 0.52, &paints.red, &paints.dark)?,
            joint: Vec3::new(0.0, -0.5, 0.0),
            swing: Swing { mean: 0.5, amplitude: 0.48, lead: -1.5 },
        },
        Segment {
            name: "foot",
            shape: boot.to_shape()?,
            joint: Vec3::new(0.0, -0.5, 0.0),
            swing: Swing { mean: -0.2, amplitude: 0.2, lead: 0.8 },
        },
    ])
}

/// Its amplitudes are negative, since an arm swings against the leg on its side.
fn arm(paints: &Paints) -> Result<[Segment; 2]> {
    Ok([
        Segment {
            name: "arm",
            shape: bone(0.1, 0.4, &paints.steel, &paints.dark)?,
            joint: Vec3::new(0.4, 0.62, 0.0),
            swing: Swing { mean: 0.05, amplitude: -0.6, lead: 0.0 },
        },
        Segment {
            name: "forearm",
            shape: bone(0.085, 0.42, &paints.red, &paints.dark)?,
            joint: Vec3::new(0.0, -0.38, 0.0),
            swing: Swing { mean: -0.6, amplitude: -0.3, lead: -0.4 },
        },
    ])
}

/// A tapering rod that hangs from its origin, with two stripes down it.
fn bone(radius: f32, length: f32, material: &Material, stripes: &Material) -> Result<Shape> {
    let profile = [ring(0.0, 0.0), ring(radius, -0.08), ring(radius * 0.7, -length), ring(0.0, -length)];
    Geometry::lathe(6, &profile).patterned(|tile| if tile.column % 3 == 0 { stripes } else { material }).to_shape()
}
