//! A glTF mesh's primitives, joined into one mesh.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use rastrum_scene::{Influences, Mesh, MorphTarget, Smoothing, linear_to_srgb};

use super::data::Data;
use super::schema::{self, Attributes, Primitive};
use crate::base::error::Error;

/// What a mesh has for changing its shape.
pub(super) struct Rigging {
    pub targets: Arc<[MorphTarget]>,
    pub influences: Arc<[Influences]>,
}

#[derive(Default)]
struct Builder {
    mesh: Mesh,
    targets: Vec<MorphTarget>,
    influences: Vec<Influences>,
}

pub(super) fn read(data: &Data, source: &schema::Mesh) -> Result<(Mesh, Rigging), Error> {
    let (mut builder, mut last) = (Builder::default(), None::<(&Primitive, u32)>);
    for primitive in source.primitives.iter().filter(|primitive| primitive.attributes.contains_key("POSITION")) {
        let shared =
            last.filter(|(last, _)| (&last.attributes, &last.targets) == (&primitive.attributes, &primitive.targets));
        let first = shared.map_or(builder.mesh.positions.len() as u32, |(_, first)| first);
        if shared.is_none() {
            builder.add_vertices(data, primitive)?;
        }
        builder.add_polygons(data, primitive, first)?;
        last = Some((primitive, first));
    }
    let Builder { mut mesh, targets, influences } = builder;
    let count = mesh.positions.len();
    fill(&mut mesh.normals, count, Vec3::ZERO);
    fill(&mut mesh.uvs, count, Vec2::ZERO);
    fill(&mut mesh.second_uvs, count, Vec2::ZERO);
    fill(&mut mesh.colors, count, Vec4::ONE);
    (mesh.name, mesh.smoothing) = (source.name.clone(), Smoothing::Flat);
    Ok((mesh, Rigging { targets: targets.into(), influences: influences.into() }))
}

fn fill<T: Clone>(values: &mut Vec<T>, count: usize, blank: T) {
    values.resize(if values.is_empty() { 0 } else { count }, blank);
}

/// The vertices of one primitive.
struct Span<'a, 'b> {
    data: &'a Data<'b>,
    first: usize,
    count: usize,
}

impl Span<'_, '_> {
    fn read<const N: usize>(&self, attributes: &Attributes, name: &str) -> Result<Option<Vec<[f32; N]>>, Error> {
        let values = attributes.get(name).map(|&accessor| self.data.floats(accessor)).transpose()?;
        match values.as_ref().map(Vec::len).filter(|&count| count != self.count) {
            Some(count) => {
                Err(self.data.fault(format_args!("a primitive has {} positions, but {count} of {name}", self.count)))
            }
            None => Ok(values),
        }
    }

    /// Appends to a list in which earlier primitives may have left a gap.
    fn append<T: Clone>(
        &self,
        list: &mut Vec<T>,
        blank: T,
        values: Option<impl Iterator<Item = T>>,
    ) -> Result<(), Error> {
        let Some(values) = values else { return Ok(()) };
        self.data.spend((self.first - list.len()) * size_of::<T>())?;
        list.resize(self.first, blank);
        list.extend(values);
        Ok(())
    }

    fn copy<T: Clone + Default + From<[f32; N]>, const N: usize>(
        &self,
        attributes: &Attributes,
        name: &str,
        list: &mut Vec<T>,
    ) -> Result<(), Error> {
        self.append(list, T::default(), self.read(attributes, name)?.map(|values| values.into_iter().map(T::from)))
    }
}

impl Builder {
    fn add_vertices(&mut self, data: &Data, Primitive { attributes, targets, .. }: &Primitive) -> Result<(), Error> {
        let (mesh, positions) = (&mut self.mesh, data.floats::<3>(attributes["POSITION"])?);
        let span = Span { data, first: mesh.positions.len(), count: positions.len() };
        mesh.positions.extend(positions.into_iter().map(Vec3::from));
        span.copy::<_, 3>(attributes, "NORMAL", &mut mesh.normals)?;
        span.copy::<_, 2>(attributes, "TEXCOORD_0", &mut mesh.uvs)?;
        span.copy::<_, 2>(attributes, "TEXCOORD_1", &mut mesh.second_uvs)?;
        let stored = |[red, green, blue, alpha]: [f32; 4]| linear_to_srgb(Vec3::new(red, green, blue)).extend(alpha);
        span.append(
            &mut mesh.colors,
            Vec4::ONE,
            span.read(attributes, "COLOR_0")?.map(|colors| colors.into_iter().map(stored)),
        )?;

        self.targets.resize_with(self.targets.len().max(targets.len()), MorphTarget::default);
        for (target, attributes) in self.targets.iter_mut().zip(targets) {
            span.copy::<_, 3>(attributes, "POSITION", &mut target.positions)?;
            span.copy::<_, 3>(attributes, "NORMAL", &mut target.normals)?;
        }
        for set in 0.. {
            let both = span
                .read::<4>(attributes, &format!("JOINTS_{set}"))?
                .zip(span.read::<4>(attributes, &format!("WEIGHTS_{set}"))?);
            let Some((joints, shares)) = both else { break };
            self.influences.resize_with(self.influences.len().max(set + 1), Vec::new);
            let pairs = joints
                .iter()
                .zip(shares)
                .map(|(joints, shares)| std::array::from_fn(|at| (joints[at] as u16, shares[at])));
            span.append(&mut self.influences[set], [(0, 0.0); 4], Some(pairs))?;
        }
        Ok(())
    }

    fn add_polygons(&mut self, data: &Data, primitive: &Primitive, first: u32) -> Result<(), Error> {
        let count = self.mesh.positions.len() as u32 - first;
        data.spend(primitive.indices.map_or(16 * count as usize, |_| 0))?;
        let mut corners =
            primitive.indices.map_or_else(|| Ok((0..count).collect()), |accessor| data.indices(accessor))?;
        if let Some(wrong) = corners.iter().find(|&&corner| corner >= count) {
            return Err(data.fault(format_args!("a primitive of {count} vertices has the index {wrong}")));
        }
        corners.iter_mut().for_each(|corner| *corner += first);
        let materials = &data.document.materials;
        let material = primitive
            .material
            .map_or(Ok(materials.len()), |index| data.item(materials, index, "material").map(|_| index))?;
        let mut push = |corners: &[u32]| self.mesh.polygons.push(corners, material as u32);
        match primitive.mode.unwrap_or(4) {
            0 => corners.chunks(1).for_each(push),
            1 => corners.chunks_exact(2).for_each(push),
            mode @ (2 | 3) => {
                corners.extend(corners.first().copied().filter(|_| mode == 2));
                corners.windows(2).for_each(push);
            }
            4 => corners.chunks_exact(3).for_each(push),
            5 => {
                corners.windows(3).zip(0..).for_each(|(strip, at)| push(&[strip[at % 2], strip[1 - at % 2], strip[2]]))
            }
            6 => corners.windows(2).skip(1).for_each(|edge| push(&[corners[0], edge[0], edge[1]])),
            mode => return Err(data.fault(format_args!("there is no primitive mode {mode}"))),
        }
        Ok(())
    }
}
