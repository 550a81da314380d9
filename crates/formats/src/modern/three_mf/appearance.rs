//! From a triangle's properties to a material, with a colour and texture coordinates for each corner.

use std::collections::{BTreeSet, HashMap};

use glam::{Vec2, Vec4};
use rastrum_scene::{AlphaMode, MagFilter, Material, MinFilter, PerSlot, TextureMap, Wrap, from_rgba};

use super::layers::{Canvas, Fill, Sampler, flatten_colors, to_bytes};
use super::property::{Blend, CornerProperties, Group, Id, Properties, TileStyle};
use crate::base::weld::Welder;
use crate::model::gallery::Gallery;

/// The most texels of layers that are baked for one model: a few seconds' work.
const MAX_BAKED_TEXELS: u64 = 1 << 26;
/// Each baked image counts as at least this many texels, which bounds their number.
const MIN_BAKED_TEXELS: u64 = 1 << 14;

const MISSING_PROPERTY: &str = "a triangle names a colour, a material or a texture that is not there";
const UNALIGNED_LAYERS: &str = "where layered textures have different coordinates, only the top one is drawn";
const GRADED_LAYER: &str = "where a texture is layered with a gradient, the gradient is drawn as one colour";
const TOO_MANY_LAYERS: &str = "there are too many layered textures to blend, so some are drawn alone";

/// How one triangle is drawn.
#[derive(Clone, Copy)]
pub(super) struct Appearance {
    pub material: u32,
    pub colors: [Vec4; 3],
    pub uvs: [Vec2; 3],
}

/// One layer of one triangle.
#[derive(Clone, Copy)]
struct Layer {
    /// White if there is a texture.
    colors: [Vec4; 3],
    texture: Option<(Sampler, [Vec2; 3])>,
    blend: Blend,
}

/// What tells one material from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MaterialKey {
    /// A filament's colour, or the default grey.
    Plain(Option<[u8; 4]>),
    /// White, since the colours are on the vertices.
    VertexColors { is_translucent: bool },
    /// An index into [`Appearances::maps`].
    Textured(usize),
}

/// The materials and images of a model, made as its triangles ask for them.
pub(super) struct Appearances<'a> {
    pub gallery: Gallery<'a>,
    pub materials: Vec<Material>,
    /// Warnings of what could not be drawn as the file says.
    pub losses: BTreeSet<&'static str>,
    material_indices: Welder<MaterialKey>,
    maps: Vec<TextureMap>,
    /// The index in `maps` of each stack of layers.
    map_indices: HashMap<Vec<(Fill, Blend)>, usize, foldhash::fast::RandomState>,
    /// The textures of the object in hand, by id.
    samplers: HashMap<Id, Option<Sampler>, foldhash::fast::RandomState>,
    baked_texels: u64,
}

impl<'a> Appearances<'a> {
    pub fn new(gallery: Gallery<'a>) -> Self {
        Self {
            gallery,
            materials: Vec::new(),
            losses: BTreeSet::new(),
            material_indices: Welder::default(),
            maps: Vec::new(),
            map_indices: HashMap::default(),
            samplers: HashMap::default(),
            baked_texels: 0,
        }
    }

    /// Forgets the ids of textures, since the next object may be in another part.
    pub fn begin_object(&mut self) {
        self.samplers = HashMap::default();
    }

    /// The material of one colour, or the default one.
    pub fn plain(&mut self, color: Option<Vec4>) -> u32 {
        self.material(MaterialKey::Plain(color.map(to_bytes)))
    }

    /// The appearance of a triangle, unless the properties that it names are missing. `object_default` shows beyond the
    /// edge of a texture that is not tiled.
    pub fn of_triangle(
        &mut self,
        properties: &Properties,
        used: CornerProperties,
        object_default: Option<CornerProperties>,
    ) -> Option<Appearance> {
        let mut layers = self.layers(properties, used)?;
        if let [Layer { texture: Some((sampler, _)), .. }] = layers[..]
            && sampler.tile_styles.contains(&TileStyle::None)
        {
            let under = object_default.and_then(|default| self.layer(properties, default, Blend::Mix));
            let grey = Layer { colors: [Material::default().base_color; 3], texture: None, blend: Blend::Mix };
            layers.insert(0, under.filter(|under| under.texture.is_none()).unwrap_or(grey));
        }
        if let Some((top, uvs)) = layers.iter().rev().find_map(|layer| layer.texture) {
            return Some(self.textured(&layers, top, uvs));
        }
        let has_alpha = matches!(properties.groups.get(&used.group), Some(Group::Colors { has_alpha: true, .. }));
        let colors = match layers[..] {
            [] => return None,
            [only] if has_alpha => only.colors,
            [only] => only.colors.map(|color| color.with_w(1.0)),
            _ => [0, 1, 2].map(|corner| flatten_colors(layers.iter().map(|layer| (layer.colors[corner], layer.blend)))),
        };
        let is_translucent = colors.iter().any(|color| color.w < 1.0);
        let material = self.material(MaterialKey::VertexColors { is_translucent });
        Some(Appearance { material, colors, uvs: [Vec2::ZERO; 3] })
    }

    /// A triangle's layers, lowest first.
    fn layers(&mut self, properties: &Properties, used: CornerProperties) -> Option<Vec<Layer>> {
        let Some(Group::Layers { layers: groups, entries }) = properties.groups.get(&used.group) else {
            return Some(vec![self.layer(properties, used, Blend::Mix)?]);
        };
        let entries = self.pick(entries, used.indices)?;
        let mut layers = Vec::new();
        let mut is_on_material = false;
        for (level, &(group, blend)) in groups.iter().enumerate() {
            let indices = entries.map(|entry| entry.get(level).copied().unwrap_or(0));
            let mut layer = self.layer(properties, CornerProperties { group, indices }, blend);
            // A material is painted over, never multiplied.
            if is_on_material && let Some(layer) = &mut layer {
                if blend == Blend::Multiply {
                    layers.clear();
                }
                layer.blend = Blend::Mix;
            }
            is_on_material = matches!(properties.groups.get(&group), Some(Group::Colors { is_material: true, .. }));
            layers.extend(layer);
        }
        Some(layers)
    }

    fn layer(&mut self, properties: &Properties, used: CornerProperties, blend: Blend) -> Option<Layer> {
        match properties.groups.get(&used.group) {
            Some(Group::Colors { colors, .. }) => {
                Some(Layer { colors: self.pick(colors, used.indices)?.map(|&color| color), texture: None, blend })
            }
            Some(Group::Texture { texture, uvs }) => {
                let uvs = self.pick(uvs, used.indices)?.map(|&uv| uv);
                Some(Layer { colors: [Vec4::ONE; 3], texture: Some((self.sampler(properties, *texture)?, uvs)), blend })
            }
            Some(Group::Layers { .. }) | None => {
                self.losses.insert(MISSING_PROPERTY);
                None
            }
        }
    }

    /// The entry of a group for each corner.
    fn pick<'g, T>(&mut self, entries: &'g [T], indices: [u32; 3]) -> Option<[&'g T; 3]> {
        if indices.iter().any(|&index| index as usize >= entries.len()) {
            self.losses.insert(MISSING_PROPERTY);
            return None;
        }
        Some(indices.map(|index| &entries[index as usize]))
    }

    fn sampler(&mut self, properties: &Properties, id: Id) -> Option<Sampler> {
        *self.samplers.entry(id).or_insert_with(|| {
            let Some(texture) = properties.textures.get(&id) else {
                self.losses.insert(MISSING_PROPERTY);
                return None;
            };
            let image = self.gallery.load(&texture.path)?;
            Some(Sampler { image, tile_styles: texture.tile_styles, is_nearest: texture.is_nearest })
        })
    }

    /// The appearance of layers whose highest texture is `top`, at `uvs`.
    fn textured(&mut self, layers: &[Layer], top: Sampler, uvs: [Vec2; 3]) -> Appearance {
        // A product of a texture and colours is what a material draws anyway.
        let (layers, colors) = match layers {
            [lower, upper] if upper.blend == Blend::Multiply && lower.texture.is_none() => (&layers[1..], lower.colors),
            [_, upper] if upper.blend == Blend::Multiply && upper.texture.is_none() => (&layers[..1], upper.colors),
            _ => (layers, [Vec4::ONE; 3]),
        };
        let mut stack = Vec::new();
        for layer in layers {
            match layer.texture {
                Some((sampler, own_uvs)) if own_uvs == uvs => stack.push((Fill::Texture(sampler), layer.blend)),
                Some(_) => {
                    self.losses.insert(UNALIGNED_LAYERS);
                }
                None => {
                    if layer.colors != [layer.colors[0]; 3] {
                        self.losses.insert(GRADED_LAYER);
                    }
                    stack.push((Fill::Color(to_bytes(layer.colors[0])), layer.blend));
                }
            }
        }
        let map = self.map_index(stack, top);
        Appearance { material: self.material(MaterialKey::Textured(map)), colors, uvs }
    }

    /// The index in `maps` of the one texture that looks like `stack`.
    fn map_index(&mut self, stack: Vec<(Fill, Blend)>, top: Sampler) -> usize {
        if let Some(&index) = self.map_indices.get(&stack) {
            return index;
        }
        let mut map = texture_map(top);
        if stack.len() > 1 {
            let images = &mut self.gallery.images;
            let canvas = Canvas::new(&stack, top, images);
            let total = self.baked_texels + canvas.texel_count().max(MIN_BAKED_TEXELS) * stack.len() as u64;
            if total > MAX_BAKED_TEXELS {
                self.losses.insert(TOO_MANY_LAYERS);
                return self.map_index(vec![(Fill::Texture(top), Blend::Mix)], top);
            }
            self.baked_texels = total;
            map = TextureMap { image: images.len(), transform: canvas.transform(), ..map };
            images.push(canvas.bake(&stack, images));
        }
        self.map_indices.insert(stack, self.maps.len());
        self.maps.push(map);
        self.maps.len() - 1
    }

    fn material(&mut self, key: MaterialKey) -> u32 {
        self.material_indices.index(key, || {
            let mut material = Material { base_color: Vec4::ONE, ..Material::default() };
            match key {
                MaterialKey::Plain(None) => material = Material::default(),
                MaterialKey::Plain(Some(color)) => material.base_color = from_rgba(color).with_w(1.0),
                MaterialKey::VertexColors { is_translucent: true } => material.alpha_mode = AlphaMode::Blend,
                MaterialKey::VertexColors { is_translucent: false } => {}
                MaterialKey::Textured(map) => material.maps = PerSlot::base_color(Some(self.maps[map])),
            }
            self.materials.push(material);
        })
    }
}

fn texture_map(sampler: Sampler) -> TextureMap {
    let wrap = sampler.tile_styles.map(|style| match style {
        TileStyle::Wrap => Wrap::Repeat,
        TileStyle::Mirror => Wrap::Mirror,
        TileStyle::Clamp | TileStyle::None => Wrap::Clamp,
    });
    let map = TextureMap { wrap, ..TextureMap::new(sampler.image) };
    if sampler.is_nearest {
        TextureMap { mag_filter: MagFilter::Nearest, min_filter: Some(MinFilter::Nearest), ..map }
    } else {
        map
    }
}
