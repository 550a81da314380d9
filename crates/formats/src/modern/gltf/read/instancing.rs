//! `EXT_mesh_gpu_instancing`: a node's mesh, placed many times by lists of translations, rotations and scales.

use glam::{DAffine3, DQuat, DVec3, Vec3, Vec4};

use super::accessor;
use super::data::Data;
use super::trs::unit_quaternion;
use crate::base::error::Error;
use crate::modern::gltf::schema::Attributes;

/// The number of instances that `attributes` describe, which must all agree on it. `None` if there are no attributes.
pub(super) fn count(data: &Data, attributes: &Attributes) -> Result<Option<usize>, Error> {
    let mut count = None;
    for &number in attributes.values() {
        let length = data.item(&data.document.accessors, number, "accessor")?.count;
        if *count.get_or_insert(length) != length {
            return Err(data.fault(format_args!("accessor {number} differs in count from its instances' others")));
        }
    }
    Ok(count)
}

/// The transform from each of the `count` instances' spaces to their node's.
pub(super) fn transforms(
    data: &Data,
    attributes: &Attributes,
    count: usize,
) -> Result<impl Iterator<Item = DAffine3> + use<>, Error> {
    let translations = read::<3>(data, attributes, "TRANSLATION")?;
    let rotations = read::<4>(data, attributes, "ROTATION")?;
    let scales = read::<3>(data, attributes, "SCALE")?;
    let vector = |xyz: &[f32; 3]| Vec3::from(*xyz).as_dvec3();
    let rotation = |xyzw: &[f32; 4]| unit_quaternion(Vec4::from(*xyzw).as_dvec4());
    let transform = move |instance: usize| {
        DAffine3::from_scale_rotation_translation(
            scales.get(instance).map_or(DVec3::ONE, vector),
            rotations.get(instance).map_or(DQuat::IDENTITY, rotation),
            translations.get(instance).map_or(DVec3::ZERO, vector),
        )
    };
    Ok((0..count).map(transform))
}

/// Empty if the attribute is absent.
fn read<const N: usize>(data: &Data, attributes: &Attributes, name: &str) -> Result<Vec<[f32; N]>, Error> {
    attributes.get(name).map_or(Ok(Vec::new()), |&number| accessor::floats(data, number))
}
