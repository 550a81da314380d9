//! Writing a scene as one REND386 object, in the nearest shades of its fifteen hues.

use std::collections::HashMap;

use glam::{DVec3, IVec3, Vec3};
use rastrum_scene::{AlphaMode, Material, Scene};

use super::axes::flip_z;
use super::descriptor::{GLASS, SHADED, SOLID, Surface};
use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::dialect::Dialect;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{flatten, word};

/// REND386 takes no larger polygon.
const MAX_CORNERS: usize = 20;
/// A model with a smaller radius loses its shape when REND386 rounds its coordinates.
const MIN_RADIUS: f64 = 50.0;
/// A blended material that is at least this opaque is not written as glass.
const MIN_OPAQUE_ALPHA: f32 = 0.9;
/// The highest level of a channel in VGA's palette, which has six bits.
const VGA_MAX_LEVEL: f32 = 63.0;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::{Animation, BackFaces, Cameras, Lights, Normals, Textures, VertexColors};
    export.warn_of(scene, &[Textures, VertexColors, Normals, BackFaces, Animation, Cameras, Lights]);
    if scene.bounds(&scene.pose(0.0)).is_some_and(|bounds| bounds.radius() < MIN_RADIUS) {
        export.warn("REND386 rounds coordinates to whole numbers; for that program, enlarge the model with --scale");
    }

    let mut vertex_lines = Vec::new();
    let mut polygon_lines = Vec::new();
    // Vertices are welded by their text, so two are one if they would be written alike.
    let mut welder = Welder::default();
    let mut descriptors = DescriptorCache::default();
    for placed in flatten(scene) {
        placed.for_each_polygon(MAX_CORNERS, |polygon| {
            let corner_count = polygon.corners.len();
            let kind = surface_kind(&scene.materials[polygon.material as usize], corner_count);
            let color = scene.polygon_color(&placed.mesh, polygon, true).truncate();
            let mut line = format!("{:#06x} {corner_count}", descriptors.nearest(kind, color));
            for &vertex in polygon.corners {
                let text = vertex_line(placed.position(vertex));
                let index = welder.index(text.clone(), || vertex_lines.push(text));
                line += &format!(" {index}");
            }
            polygon_lines.push(line + "\n");
        });
    }

    let header = format!("{} {} {}\n", word(export.stem(), "model"), vertex_lines.len(), polygon_lines.len());
    export.bytes = [header, vertex_lines.concat(), polygon_lines.concat()].concat().into_bytes();
    Ok(())
}

/// Every coordinate has a decimal point, which keeps the file from being detected as the Black Art dialect.
fn vertex_line(position: DVec3) -> String {
    let decimal = |value: f32| if value.fract() == 0.0 { format!("{value}.0") } else { value.to_string() };
    let [x, y, z] = flip_z(position).as_vec3().to_array().map(decimal);
    format!("{x} {y} {z}\n")
}

/// The top four bits of a descriptor.
fn surface_kind(material: &Material, corner_count: usize) -> u16 {
    if material.unlit || corner_count < 3 {
        SOLID
    } else if material.alpha_mode == AlphaMode::Blend && material.base_color.w < MIN_OPAQUE_ALPHA {
        GLASS
    } else {
        SHADED
    }
}

/// The descriptors that have been searched for, by their kind and their colour in VGA's levels.
#[derive(Default)]
struct DescriptorCache(HashMap<(u16, IVec3), u16>);

impl DescriptorCache {
    /// The descriptor of this `kind` whose colour in full light is nearest to `color`.
    fn nearest(&mut self, kind: u16, color: Vec3) -> u16 {
        let levels = (color * VGA_MAX_LEVEL).round();
        *self.0.entry((kind, levels.as_ivec3())).or_insert_with(|| search(kind, levels / VGA_MAX_LEVEL))
    }
}

fn search(kind: u16, color: Vec3) -> u16 {
    let distance = |descriptor: u16| Surface::decode(Dialect::Rend386, descriptor, true).color.distance_squared(color);
    // An entry of the palette is a hue and the top half of a brightness. The first 16 belong to no hue.
    let candidates = (16..256).map(|entry| kind | entry << 4 | 0xF);
    candidates.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(kind)
}
