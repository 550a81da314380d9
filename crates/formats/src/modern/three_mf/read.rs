//! From a 3MF package's parts to a scene: a node for each build item and component, and a mesh for each object.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, Vec4};
use rastrum_scene::{AlphaMode, Content, Material, Mesh, Node, PerSlot, Scene, TextureMap};

use super::part::{Id, Object, Part, Property, Reference};
use crate::base::error::Error;
use crate::base::files::{Archive, Resolver, extension, normalized};
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::gallery::Gallery;
use crate::model::loaded::Model;
use crate::model::origin::localized;
use crate::model::source::Source;
use crate::model::z_up;

/// About the memory that a node takes, from reading to drawing. Components can double the nodes at every level.
const NODE_BYTES: u64 = 2048;
/// Each instance of an object has a copy of its name, so long ones are cut.
const MAX_NAME_CHARS: usize = 256;

/// The path of the part that says what to build: the `.model` that the package's relationships name, or else the one
/// nearest the top. `None` if the zip is not a 3MF package.
pub(crate) fn root_part(archive: &Archive) -> Option<String> {
    let paths = archive.members.iter().map(|member| &member.path);
    let models: Vec<_> = paths.filter(|path| extension(path) == "model").collect();
    if models.is_empty() {
        return None;
    }
    let relationships = String::from_utf8_lossy(&archive.read("_rels/.rels").unwrap_or_default()).to_lowercase();
    models.into_iter().min_by_key(|path| (!relationships.contains(*path), path.matches('/').count())).cloned()
}

/// A reference that is waiting to become a node.
struct Pending {
    reference: Reference,
    /// The path of the part in which the reference stands.
    part: String,
    parent: Option<usize>,
    depth: usize,
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let limits = source.options.limits;
    let archive = Archive::open(source.name, source.bytes, limits)?;
    let root = root_part(&archive).ok_or_else(|| Error::new(source.name, "the package holds no 3D model"))?;
    let parse_part = |path: &str| Part::parse(&format!("{}: {path}", source.name), &archive.read(path)?);
    let mut parts = HashMap::from([(root.clone(), parse_part(&root)?)]);

    let package = Source { files: &archive, ..*source };
    let gallery = Gallery::new(&package, warnings);
    let mut builder = Builder { scene: Scene::default(), gallery, materials: Welder::default() };
    let mut shapes: HashMap<(String, Id), Shape> = HashMap::new();

    // A depth-first walk. References are pushed in reverse, so that their nodes come in the file's order.
    let mut stack = Vec::new();
    for item in parts[&root].build_items.iter().rev() {
        stack.push(Pending { reference: item.clone(), part: root.clone(), parent: None, depth: 1 });
    }
    while let Some(Pending { reference, part, parent, depth }) = stack.pop() {
        let node = builder.scene.nodes.len();
        limits.check_nesting(source.name, depth)?;
        limits.check_repeats(source.name, (node + stack.len()) as u64 * NODE_BYTES)?;

        let path = reference.path.map_or(part, |path| normalized(&path));
        if !parts.contains_key(&path) {
            parts.insert(path.clone(), parse_part(&path)?);
        }
        let part = &parts[&path];
        let id = reference.object;
        let Some(object) = part.objects.get(&id) else {
            return Err(Error::new(source.name, format_args!("{path} has no object {id}")));
        };

        let shape = shapes.entry((path.clone(), id)).or_insert_with(|| builder.add_mesh(part, object));
        let name: String = object.name.chars().take(MAX_NAME_CHARS).collect();
        let transform = reference.transform * DAffine3::from_translation(shape.origin);
        builder.scene.nodes.push(Node { parent, transform, ..Node::new(name, shape.content.clone()) });
        for component in object.components.iter().rev() {
            stack.push(Pending {
                reference: component.clone(),
                part: path.clone(),
                parent: Some(node),
                depth: depth + 1,
            });
        }
    }
    Model::of_nodes(Scene { images: builder.gallery.into_assets(), ..builder.scene }, source)
}

/// What every instance of one object holds.
struct Shape {
    content: Content,
    /// What has been subtracted from the mesh's positions.
    origin: DVec3,
}

/// What tells one material from another. Colours themselves go on the vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaterialKey {
    image: Option<usize>,
    has_properties: bool,
    is_translucent: bool,
}

impl MaterialKey {
    fn to_material(self) -> Material {
        let default = Material::default();
        Material {
            base_color: if self.has_properties { Vec4::ONE } else { default.base_color },
            maps: PerSlot::base_color(self.image.map(TextureMap::new)),
            alpha_mode: if self.is_translucent { AlphaMode::Blend } else { AlphaMode::Opaque },
            ..default
        }
    }
}

struct Builder<'a> {
    scene: Scene,
    gallery: Gallery<'a>,
    materials: Welder<MaterialKey>,
}

impl Builder<'_> {
    fn add_mesh(&mut self, part: &Part, object: &Object) -> Shape {
        if object.triangles.is_empty() {
            return Shape { content: Content::Empty, origin: DVec3::ZERO };
        }
        let points: Vec<_> = object.points.iter().copied().map(z_up::point_in).collect();
        let (positions, origin) = localized(&points);
        let has_colors = !part.property_groups.is_empty();
        let has_uvs = !part.textures.is_empty();

        let mut mesh = Mesh::default();
        let mut vertices = Welder::default();
        let mut images_by_group = HashMap::new();
        for triangle in &object.triangles {
            let properties = triangle.properties.filter(|used| part.property_groups.contains_key(&used.group));
            let group = properties.map(|used| &part.property_groups[&used.group]);
            let image = properties.and_then(|used| {
                let load = || self.gallery.load(part.textures.get(&group?.texture?)?);
                *images_by_group.entry(used.group).or_insert_with(load)
            });

            let mut is_translucent = false;
            let corners: [u32; 3] = std::array::from_fn(|corner| {
                let point = triangle.corners[corner];
                let index = properties.map(|used| used.indices[corner]);
                let property = group.and_then(|group| group.properties.get(index? as usize));
                let Property { color, uv } = property.copied().unwrap_or_default();
                is_translucent |= color.w < 1.0;
                // A point is copied for each property that it has.
                vertices.index((point, properties.map(|used| used.group), index), || {
                    mesh.positions.push(positions[point as usize]);
                    mesh.colors.extend(has_colors.then_some(color));
                    mesh.uvs.extend(has_uvs.then_some(uv));
                })
            });
            let key = MaterialKey { image, has_properties: properties.is_some(), is_translucent };
            let material = self.materials.index(key, || self.scene.materials.push(key.to_material()));
            mesh.polygons.push(&corners, material);
        }
        self.scene.meshes.push(mesh.into());
        Shape { content: Content::Mesh(self.scene.meshes.len() - 1), origin }
    }
}
