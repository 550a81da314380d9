//! Reading a PLY file's vertices, which may be the Gaussian splats that INRIA's trainer and its successors write.

use glam::{DVec3, Vec3};
use rastrum_scene::Splat;

use super::body::{Body, Record};
use super::color::{ColorProperties, brightest};
use super::header::Element;
use crate::base::error::Error;
use crate::model::indexed::{IndexedMesh, flipped_uv, splat_rotation};

/// The names that different programs give to the same properties.
const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

/// Adds the vertices to `mesh`. They are taken for splats only if the file `is_cloud`, with no polygons.
pub(super) fn read(element: &Element, is_cloud: bool, body: &mut Body, mesh: &mut IndexedMesh) -> Result<(), Error> {
    let position =
        element.find_scalars(["x", "y", "z"]).ok_or_else(|| body.fault("the vertices have no x, y and z"))?;
    let splat = SplatProperties::find(element).filter(|_| is_cloud);
    // Splats have normals, but they are all zero.
    let normal = element.find_scalars(["nx", "ny", "nz"]).filter(|_| splat.is_none());
    let uv = UV_NAMES.into_iter().find_map(|names| element.find_scalars(names));
    let color = ColorProperties::find(element);

    let mut wanted = position.to_vec();
    wanted.extend(normal.iter().flatten());
    wanted.extend(uv.iter().flatten());
    wanted.extend(color.iter().flat_map(|color| color.rgb.into_iter().chain(color.alpha)));
    wanted.extend(splat.iter().flat_map(SplatProperties::all));
    body.read_properties(element, &wanted, |record| {
        let value = |property: usize| record[property][0];
        mesh.points.push(DVec3::from(position.map(value)));
        if let Some(normal) = normal {
            mesh.normals.push(DVec3::from(normal.map(value)).as_vec3());
        }
        if let Some([u, v]) = uv {
            mesh.uvs.push(flipped_uv(value(u), value(v)));
        }
        if let Some(color) = &color {
            mesh.colors.push(color.read(record));
        }
        if let Some(splat) = &splat {
            mesh.splats.push(splat.read(record));
        }
        Ok(())
    })?;

    if let Some(color) = color {
        let brightest = brightest(mesh.colors.iter());
        color.normalize(mesh.colors.iter_mut(), brightest);
    }
    Ok(())
}

/// Where a vertex's record has the shape of its splat.
struct SplatProperties {
    rotation: [usize; 4],
    /// Natural logarithms. The flat splats of 2D Gaussian splatting lack the third.
    scale: [Option<usize>; 3],
    /// A logit.
    opacity: Option<usize>,
}

impl SplatProperties {
    fn find(element: &Element) -> Option<Self> {
        let rotation = element.find_scalars(["rot_0", "rot_1", "rot_2", "rot_3"])?;
        let [x, y] = element.find_scalars(["scale_0", "scale_1"])?;
        let scale = [Some(x), Some(y), element.find_scalar("scale_2")];
        Some(Self { rotation, scale, opacity: element.find_scalar("opacity") })
    }

    fn all(&self) -> impl Iterator<Item = usize> {
        self.rotation.into_iter().chain(self.scale.into_iter().flatten()).chain(self.opacity)
    }

    fn read(&self, record: &Record) -> Splat {
        let value = |property: usize| record[property][0] as f32;
        let deviation = |property: Option<usize>| property.map_or(0.0, |property| libm::expf(value(property)));
        Splat {
            rotation: splat_rotation(self.rotation.map(value)),
            scale: Vec3::from(self.scale.map(deviation)),
            opacity: self.opacity.map_or(1.0, |logit| 1.0 / (1.0 + libm::expf(-value(logit)))),
        }
    }
}
