//! Writing one REND386 object, in the nearest of its fifteen hues.

use std::collections::HashMap;

use glam::Vec4;
use rastrum_scene::{AlphaMode, Material, Scene};

use super::build::right_handed;
use super::descriptor::Surface;
use crate::base::error::Error;
use crate::base::weld::Welder;
use crate::model::dialect::Dialect;
use crate::model::export::Export;
use crate::model::feature::Feature;
use crate::model::flatten::{flatten, word};

/// REND386 takes no more.
const MOST_CORNERS: usize = 20;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::{Animation, BackFaces, Cameras, Lights, Normals, Textures, VertexColors};
    export.warn_of(scene, &[Textures, VertexColors, Normals, BackFaces, Animation, Cameras, Lights]);
    if scene.bounds(&scene.pose(0.0)).is_some_and(|bounds| bounds.radius() < 50.0) {
        export.warn("REND386 rounds coordinates to whole numbers; for that program, enlarge the model with --scale");
    }
    let (mut vertices, mut polygons, mut welder, mut descriptors) =
        (Vec::new(), Vec::new(), Welder::default(), HashMap::new());
    for placed in flatten(scene) {
        placed.for_each_polygon(MOST_CORNERS, |polygon| {
            let (material, count) = (&scene.materials[polygon.material as usize], polygon.corners.len());
            let color = (scene.polygon_color(&placed.mesh, polygon, true) * 63.0).round();
            let key = (color.as_ivec4(), kind(material, count));
            let mut line =
                format!("{:#06x} {count}", descriptors.entry(key).or_insert_with(|| nearest(color / 63.0, key.1)));
            for &corner in polygon.corners {
                // Decimal points also tell this from the Black Art dialect.
                let [x, y, z] = right_handed(placed.position(corner))
                    .as_vec3()
                    .to_array()
                    .map(|at| if at.fract() == 0.0 { format!("{at}.0") } else { at.to_string() });
                let vertex = format!("{x} {y} {z}\n");
                line += &format!(" {}", welder.index(vertex.clone(), || vertices.push(vertex)));
            }
            polygons.push(line + "\n");
        });
    }
    let header = format!("{} {} {}\n", word(export.stem(), "model"), vertices.len(), polygons.len());
    export.bytes = [header, vertices.concat(), polygons.concat()].concat().into_bytes();
    Ok(())
}

/// The top four bits of a descriptor: solid, shaded or glass.
fn kind(material: &Material, corners: usize) -> u16 {
    match material.alpha_mode {
        _ if material.unlit || corners < 3 => 0,
        AlphaMode::Blend if material.base_color.w < 0.9 => 0x3000,
        _ => 0x1000,
    }
}

fn nearest(color: Vec4, kind: u16) -> u16 {
    let distance = |&descriptor: &u16| {
        Surface::decode(Dialect::Rend386, descriptor, true).color.distance_squared(color.truncate())
    };
    let descriptors = (16..256).map(|entry| kind | entry << 4 | 15);
    descriptors.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(kind)
}
