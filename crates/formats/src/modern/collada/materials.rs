//! Binding materials to primitives.
//!
//! A primitive names its material by a symbol, to which each instance of its geometry binds a `<material>`. The binding
//! also says which texture coordinates each texture reads, so one `<material>` may become several of the scene's.

use std::collections::HashMap;
use std::rc::Rc;

use glam::Vec4;
use rastrum_scene::{Scene, TextureMap};

use super::document::{Document, Element};
use super::effect::{self, Effect, PerRole};
use super::geometry::{Inputs, primitives};
use super::sidedness::needs_culling;
use super::textures::Files;
use crate::base::error::{Error, quoted};
use crate::base::warnings::Warnings;
use crate::base::weld::Welder;
use crate::model::source::Source;

/// The materials that have been bound, in the order of their indices in the scene.
pub(super) struct Materials<'a> {
    source: &'a Source<'a>,
    inverts_transparency: bool,
    /// By the index of the `<material>`.
    definitions: HashMap<usize, Rc<Definition<'a>>>,
    files: Files,
    indices: Welder<Key>,
    bound: Vec<(Key, Rc<Definition<'a>>)>,
}

#[derive(Default)]
struct Definition<'a> {
    effect: Effect<'a>,
    /// Their images are numbers among the [`Files`].
    maps: PerRole<Option<TextureMap>>,
}

/// What tells one of the scene's materials from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Unbound { has_colors: bool },
    Bound { element: usize, uv_sets: PerRole<usize> },
}

impl<'a> Materials<'a> {
    pub fn new(source: &'a Source<'a>, document: &'a Document<'a>) -> Self {
        Self {
            source,
            inverts_transparency: effect::inverts_transparency(document),
            definitions: HashMap::new(),
            files: Files::default(),
            indices: Welder::default(),
            bound: Vec::new(),
        }
    }

    /// The scene's material for each primitive of `mesh`, as `instance` binds them.
    pub fn bind(&mut self, mesh: Element<'a>, instance: Element<'a>) -> Result<Vec<u32>, Error> {
        let mut bindings = HashMap::new();
        for binding in instance.descendants_named("instance_material") {
            bindings.entry(binding.attribute("symbol").unwrap_or_default()).or_insert(binding);
        }
        let mut indices = Vec::new();
        for primitive in primitives(mesh) {
            let symbol = primitive.attribute("material").unwrap_or_default();
            // With only one material there is no doubt, even if the symbol is wrong or missing.
            let only_binding = bindings.values().next().filter(|_| bindings.len() == 1);
            let binding = bindings.get(&symbol).or(only_binding).copied();
            let material = match binding {
                Some(binding) => binding.follow("target", "material"),
                None => mesh.document.find("material", &symbol),
            };
            if material.is_none() && binding.is_none() && !bindings.is_empty() && !symbol.is_empty() {
                instance.warn(&format!("no material is bound to {}", quoted(&symbol)));
            }
            indices.push(self.index(material, binding, &Inputs::of(primitive)?)?);
        }
        Ok(indices)
    }

    fn index(
        &mut self,
        material: Option<Element<'a>>,
        binding: Option<Element>,
        inputs: &Inputs,
    ) -> Result<u32, Error> {
        let Some(material) = material else {
            let key = Key::Unbound { has_colors: inputs.has_colors() };
            return Ok(self.indices.index(key, || self.bound.push((key, Rc::default()))));
        };
        let definition = self.define(material)?;
        let uv_sets = definition.effect.textures.map(|texture| uv_set(texture?, binding?, inputs));
        let key = Key::Bound { element: material.index, uv_sets: uv_sets.map(Option::unwrap_or_default) };
        let mut bytes = 0;
        let index = self.indices.index(key, || {
            bytes = size_of::<Definition>() + definition.effect.material.name.len();
            self.bound.push((key, definition));
        });
        material.document.spend(bytes)?;
        Ok(index)
    }

    fn define(&mut self, material: Element<'a>) -> Result<Rc<Definition<'a>>, Error> {
        if let Some(known) = self.definitions.get(&material.index) {
            return Ok(Rc::clone(known));
        }
        let mut definition = Definition::default();
        if let Some(element) = material.child("instance_effect").and_then(|it| it.follow("url", "effect")) {
            definition.effect = effect::read(element, self.inverts_transparency)?;
            definition.maps = definition.effect.textures.map(|texture| self.files.map(self.source, element, texture?));
        }
        definition.effect.material.name = material.label();
        let definition = Rc::new(definition);
        self.definitions.insert(material.index, Rc::clone(&definition));
        Ok(definition)
    }

    /// Decodes the textures, and gives `scene`, which has its meshes, its materials and images.
    pub fn finish(self, document: &'a Document<'a>, scene: &mut Scene, warnings: &mut Warnings) -> Result<(), Error> {
        let needs_culling = needs_culling(document, scene);
        let mut images = self.files.decode(self.source, warnings);
        for (key, definition) in self.bound {
            let effect = &definition.effect;
            let mut maps = definition.maps;
            let mut material = effect.material.clone();
            material.double_sided = !needs_culling && effect.double_sided.unwrap_or(true);
            match key {
                Key::Unbound { has_colors: true } => material.base_color = Vec4::ONE,
                Key::Unbound { has_colors: false } => {}
                Key::Bound { uv_sets, .. } => {
                    let reading = |map: Option<TextureMap>, uv_set| Some(TextureMap { uv_set, ..map? });
                    maps = PerRole {
                        color: reading(maps.color, uv_sets.color),
                        opacity: reading(maps.opacity, uv_sets.opacity),
                        emission: reading(maps.emission, uv_sets.emission),
                        bump: reading(maps.bump, uv_sets.bump),
                    };
                }
            }
            images.apply(self.source, warnings, &mut material, maps, effect.is_opacity_inverted)?;
            scene.materials.push(material);
        }
        scene.images = images.assets;
        Ok(())
    }
}

/// Which of a primitive's sets of texture coordinates an `<instance_material>` binds to a `<texture>`.
fn uv_set(texture: Element, binding: Element, inputs: &Inputs) -> Option<usize> {
    let semantic = texture.attribute("texcoord")?;
    let input = binding.children_named("bind_vertex_input").find(|input| input.has("semantic", &semantic))?;
    let number = input.integer("input_set").ok()??;
    inputs.uv_set_numbers.iter().position(|&set| set == number)
}
