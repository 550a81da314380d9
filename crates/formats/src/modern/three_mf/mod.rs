//! 3MF: a zip of XML parts, whose objects are meshes or are made of other objects.

mod part;

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glam::{DAffine3, Vec2, Vec4};
use rastrum_scene::{AlphaMode, Asset, Content, Material, Mesh, Node, PerSlot, Scene, TextureMap};

use crate::base::error::Error;
use crate::base::files::{Archive, Resolver, extension, normalized};
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::gallery::Gallery;
use crate::model::loaded::Model;
use crate::model::origin::localized;
use crate::model::source::Source;
use crate::model::z_up;
use part::{Object, Part, Reference};

/// About what a node takes, from reading to drawing.
const NODE_BYTES: u64 = 2048;

/// The part that says what to build: the one that the package's relationships name, or else the likeliest.
pub(crate) fn root_part(archive: &Archive) -> Option<String> {
    let mut parts =
        archive.members.iter().map(|member| &member.path).filter(|path| extension(path) == "model").peekable();
    parts.peek()?;
    let relationships = String::from_utf8_lossy(&archive.read("_rels/.rels").unwrap_or_default()).to_lowercase();
    parts.min_by_key(|path| (!relationships.contains(*path), path.matches('/').count())).cloned()
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let (archive, limits) = (Archive::open(source.name, source.bytes, source.options.limits)?, source.options.limits);
    let root = root_part(&archive).ok_or_else(|| Error::new(source.name, "the package holds no 3D model"))?;
    let parse = |path: &str| Part::parse(&format!("{}: {path}", source.name), &archive.read(path)?);
    let mut parts = HashMap::from([(root.clone(), parse(&root)?)]);
    let inside = Source { files: &archive, ..*source };
    let mut builder =
        Builder { scene: Scene::default(), gallery: Gallery::new(&inside, warnings), materials: Welder::default() };

    let mut meshes = HashMap::new();
    let mut waiting: Vec<(Reference, String, Option<usize>, usize)> =
        parts[&root].build.iter().rev().map(|item| (item.clone(), root.clone(), None, 1)).collect();
    while let Some((Reference { path, object: id, transform }, home, parent, depth)) = waiting.pop() {
        limits.check_nesting(source.name, depth)?;
        limits.check_repeats(source.name, (builder.scene.nodes.len() + waiting.len()) as u64 * NODE_BYTES)?;
        let path = path.map_or(home, |path| normalized(&path));
        let part = match parts.entry(path.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(parse(&path)?),
        };
        let object =
            part.objects.get(&id).ok_or_else(|| Error::new(source.name, format_args!("{path} has no object {id}")))?;
        let (content, origin) = meshes.entry((path.clone(), id)).or_insert_with(|| builder.mesh(part, object)).clone();
        let (node, name) = (builder.scene.nodes.len(), object.name.chars().take(256).collect::<String>());
        builder.scene.nodes.push(Node { parent, transform: transform * origin, ..Node::new(name, content) });
        waiting.extend(
            object.components.iter().rev().map(|component| (component.clone(), path.clone(), Some(node), depth + 1)),
        );
    }
    Model::of_nodes(
        Scene { images: builder.gallery.images.into_iter().map(Asset::new).collect(), ..builder.scene },
        source,
    )
}

struct Builder<'a> {
    scene: Scene,
    gallery: Gallery<'a>,
    /// By image, and by whether they are coloured and translucent.
    materials: Welder<(Option<usize>, bool, bool)>,
}

impl Builder<'_> {
    /// What an object's nodes hold, and where its origin is.
    fn mesh(&mut self, part: &Part, object: &Object) -> (Content, DAffine3) {
        if object.triangles.is_empty() {
            return (Content::Empty, DAffine3::IDENTITY);
        }
        let (positions, origin) = localized(&object.points.iter().copied().map(z_up::point_in).collect::<Vec<_>>());
        let (mut mesh, mut vertices, mut images) = (Mesh::default(), Welder::default(), HashMap::new());
        for triangle in &object.triangles {
            let paint = triangle.paint.and_then(|(id, entries)| Some((id, part.groups.get(&(id as usize))?, entries)));
            let image = paint.and_then(|(id, group, _)| {
                *images.entry(id).or_insert_with(|| self.gallery.load(part.textures.get(&group.texture?)?))
            });
            let mut is_translucent = false;
            let corners = [0, 1, 2].map(|corner| {
                let (vertex, entry) = (
                    triangle.corners[corner],
                    paint.and_then(|(_, group, entries)| group.entries.get(entries[corner] as usize)),
                );
                let (color, uv) = entry.copied().unwrap_or((Vec4::ONE, Vec2::ZERO));
                is_translucent |= color.w < 1.0;
                vertices.index((vertex, paint.map(|(id, _, entries)| (id, entries[corner]))), || {
                    mesh.positions.push(positions[vertex as usize]);
                    mesh.colors.extend((!part.groups.is_empty()).then_some(color));
                    mesh.uvs.extend((!part.textures.is_empty()).then_some(uv));
                })
            });
            let material = self.materials.index((image, paint.is_some(), is_translucent), || {
                let (plain, alpha) =
                    (Material::default(), if is_translucent { AlphaMode::Blend } else { AlphaMode::Opaque });
                self.scene.materials.push(Material {
                    base_color: paint.map_or(plain.base_color, |_| Vec4::ONE),
                    maps: PerSlot::base_color(image.map(TextureMap::new)),
                    alpha_mode: alpha,
                    ..plain
                });
            });
            mesh.polygons.push(&corners, material);
        }
        self.scene.meshes.push(mesh.into());
        (Content::Mesh(self.scene.meshes.len() - 1), DAffine3::from_translation(origin))
    }
}
