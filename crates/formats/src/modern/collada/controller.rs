//! Controllers: a `<morph>` blends a geometry with others, and a `<skin>` binds a geometry or a morph to joints.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rastrum_scene::{Influences, MorphTarget};

use super::accessor::{Accessor, index_offset, index_stride, input, names, required_source};
use super::document::Element;
use super::geometry::{self, Geometry};
use super::transform::matrix;
use crate::base::error::{Error, quoted};

/// The influences in one set.
const SET_SIZE: usize = 4;
/// A vertex keeps this many joints, the strongest.
const MAX_INFLUENCES: usize = 4 * SET_SIZE;

/// What an `<instance_geometry>` or an `<instance_controller>` shows.
#[derive(Clone, Copy)]
pub(super) struct Stack<'a> {
    pub mesh: Element<'a>,
    pub morph: Option<Element<'a>>,
    pub skin: Option<Element<'a>>,
}

impl<'a> Stack<'a> {
    /// Follows an instance down to its mesh. If there is none, that is a warning.
    pub fn of(instance: Element<'a>) -> Option<Self> {
        if instance.name() != "instance_controller" {
            return Self::of_geometry(instance.follow("url", "geometry")?);
        }
        let mut controller = instance.follow("url", "controller")?;
        let skin = controller.child("skin");
        if let Some(skin) = skin {
            let url = skin.attribute("source").unwrap_or_default();
            match instance.document.find("controller", &url).filter(|inner| inner.child("morph").is_some()) {
                Some(inner) => controller = inner,
                None => {
                    return Some(Self { skin: Some(skin), ..Self::of_geometry(skin.follow("source", "geometry")?)? });
                }
            }
        }
        let morph = controller.child("morph")?;
        Some(Self { skin, morph: Some(morph), ..Self::of_geometry(morph.follow("source", "geometry")?)? })
    }

    pub fn of_geometry(geometry: Element<'a>) -> Option<Self> {
        let mesh = geometry.child("mesh");
        if mesh.is_none() {
            geometry.warn("splines, convex hulls and boundary representations are not drawn");
        }
        Some(Self { mesh: mesh?, morph: None, skin: None })
    }
}

/// A `<morph>`, for the vertices of one mesh.
pub(super) struct Morph {
    pub targets: Arc<[MorphTarget]>,
    /// The weight of each target at rest.
    pub weights: Vec<f64>,
    /// The index of the weights' `<source>`, by which an animation finds them.
    pub weights_element: usize,
}

impl Morph {
    pub fn read(morph: Element, base: &Geometry) -> Result<Self, Error> {
        let inputs = morph.child("targets").ok_or_else(|| morph.fault("there is no <targets>"))?;
        let weights_source = required_source(inputs, "MORPH_WEIGHT")?;
        let is_relative = morph.has("method", "RELATIVE");
        let mut targets = Vec::new();
        for id in names(required_source(inputs, "MORPH_TARGET")?)? {
            let mesh = morph.document.find("geometry", &id).and_then(|geometry| geometry.child("mesh"));
            let mesh =
                mesh.ok_or_else(|| morph.fault(format_args!("the target {} is not in this file", quoted(&id))))?;
            targets.push(morph_target(mesh, base, is_relative)?);
        }
        let mut weights: Vec<f64> =
            Accessor::of(weights_source, 1)?.numbers().iter().take(targets.len()).copied().collect();
        weights.resize(targets.len(), 0.0);
        Ok(Self { targets: targets.into(), weights, weights_element: weights_source.index })
    }
}

/// The offsets from `base` to `mesh`. A relative target holds the offsets themselves.
fn morph_target(mesh: Element, base: &Geometry, is_relative: bool) -> Result<MorphTarget, Error> {
    mesh.document.spend(size_of::<MorphTarget>() + base.position_indices.len() * 2 * size_of::<Vec3>())?;
    let points = geometry::positions(mesh)?;
    let mut target = MorphTarget::default();
    for (&index, position) in base.position_indices.iter().zip(&base.mesh.positions) {
        let point = points.components(index, [0.0; 3]);
        let point = DVec3::from(point.ok_or_else(|| mesh.fault("a morph target has too few positions"))?);
        let offset = if is_relative { point } else { point - base.origin - position.as_dvec3() };
        target.positions.push(offset.as_vec3());
    }

    // Normals have indices of their own in each mesh, so they are matched corner by corner.
    if !base.mesh.normals.is_empty() && !is_relative {
        let morphed = geometry::build(mesh, std::iter::repeat(0))?.mesh;
        let corners = base.mesh.polygons.corners();
        if !morphed.normals.is_empty() && morphed.polygons.corners().len() == corners.len() {
            target.normals = vec![Vec3::ZERO; base.mesh.normals.len()];
            for (&from, &to) in corners.iter().zip(morphed.polygons.corners()) {
                target.normals[from as usize] = morphed.normals[to as usize] - base.mesh.normals[from as usize];
            }
        }
    }
    Ok(target)
}

/// A `<skin>`, for the vertices of one mesh. Each instance finds its joints among its own nodes.
pub(super) struct Binding {
    /// Each joint's sid or id, and the transform from the mesh's space to the joint's.
    pub joints: Vec<(String, DAffine3)>,
    pub influences: Arc<[Influences]>,
}

impl Binding {
    pub fn read(skin: Element, base: &Geometry) -> Result<Self, Error> {
        let mut bind_shape = DAffine3::from_translation(base.origin);
        if let Some(element) = skin.child("bind_shape_matrix")
            && let Some(rows) = element.numbers()?.first_chunk()
        {
            bind_shape = matrix(rows) * bind_shape;
        }

        let inputs = skin.child("joints").ok_or_else(|| skin.fault("there is no <joints>"))?;
        let inverse_binds = Accessor::of(required_source(inputs, "INV_BIND_MATRIX")?, 16)?;
        let mut matrices = inverse_binds.numbers().as_chunks().0.iter().map(matrix);
        let mut joints = Vec::new();
        for name in names(required_source(inputs, "JOINT")?)? {
            skin.document.spend(size_of::<DAffine3>())?;
            let inverse_bind = matrices.next().ok_or_else(|| inputs.fault("a joint has no inverse bind matrix"))?;
            joints.push((name, inverse_bind * bind_shape));
        }
        // The last joint is for vertices that are bound to the shape itself.
        let shape_joint = u16::try_from(joints.len()).map_err(|_| inputs.fault("there are over 65,535 joints"))?;
        joints.push((String::new(), bind_shape));

        let by_position = vertex_weights(skin, shape_joint)?;
        let set_count = by_position.iter().map(Vec::len).max().unwrap_or(0).div_ceil(SET_SIZE).max(1);
        skin.document.spend(set_count * base.position_indices.len() * size_of::<[(u16, f32); SET_SIZE]>())?;
        let unbound = [(shape_joint, 1.0)];
        let mut sets = vec![Influences::new(); set_count];
        for &index in &base.position_indices {
            let given = by_position.get(index as usize).filter(|given| !given.is_empty());
            let mut influences = given.map_or(&unbound[..], Vec::as_slice).iter().copied();
            for set in &mut sets {
                set.push(std::array::from_fn(|_| influences.next().unwrap_or_default()));
            }
        }
        Ok(Self { joints, influences: sets.into() })
    }
}

/// The joints and weights of each of the file's positions, strongest first.
fn vertex_weights(skin: Element, shape_joint: u16) -> Result<Vec<Vec<(u16, f32)>>, Error> {
    let table = skin.child("vertex_weights").ok_or_else(|| skin.fault("there is no <vertex_weights>"))?;
    let (Some(counts), Some(pairs)) = (table.child("vcount"), table.child("v")) else { return Ok(Vec::new()) };
    let weights = Accessor::of(required_source(table, "WEIGHT")?, 1)?;
    let joint_offset = input(table, "JOINT").map_or(Ok(0), index_offset)?;
    let weight_offset = input(table, "WEIGHT").map_or(Ok(0), index_offset)?;
    let indices = pairs.indices()?;
    let mut entries = indices.chunks_exact(index_stride(table)?);

    let mut by_position = Vec::new();
    for count in counts.indices()? {
        skin.document.spend(size_of::<Vec<u32>>())?;
        let mut influences = Vec::new();
        for _ in 0..count {
            let entry = entries.next().ok_or_else(|| counts.fault("more weights are counted than given"))?;
            let joint = match entry[joint_offset] {
                u32::MAX => shape_joint,
                joint if joint < u32::from(shape_joint) => joint as u16,
                joint => return Err(pairs.fault(format_args!("there is no joint {joint}"))),
            };
            let index = entry[weight_offset];
            let weight = weights.components(index, [0.0]);
            let [weight] = weight.ok_or_else(|| pairs.fault(format_args!("there is no weight {index}")))?;
            if weight > 0.0 {
                influences.push((joint, weight as f32));
            }
        }
        influences.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        influences.truncate(MAX_INFLUENCES);
        by_position.push(influences);
    }
    Ok(by_position)
}
