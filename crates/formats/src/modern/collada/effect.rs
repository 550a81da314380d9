//! Effects in the common profile: the colours, textures and opacity of a material.

use glam::{DVec4, Vec3, Vec4};
use rastrum_scene::{AlphaMode, Material};

use super::document::{Document, Element};
use crate::base::error::Error;

/// The weights by which Collada turns a transparent colour into one number.
const LUMINANCE: Vec3 = Vec3::new(0.212_671, 0.715_16, 0.072_169);
/// Parts of the names of exporters whose `<transparency>` is 0 for an opaque surface.
const INVERTING_EXPORTERS: [&str; 2] = ["fbx collada", "illusoft"];

/// A material that still lacks its maps.
#[derive(Clone, Default)]
pub(super) struct Effect<'a> {
    pub material: Material,
    /// Each is a `<texture>`.
    pub textures: PerRole<Option<Element<'a>>>,
    /// Whether the opacity texture is 0 where the surface is opaque.
    pub is_opacity_inverted: bool,
    /// Whether backs are drawn, if an exporter's extension says.
    pub double_sided: Option<bool>,
}

/// One `T` for each purpose that a texture can serve.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct PerRole<T> {
    pub color: T,
    pub opacity: T,
    pub emission: T,
    pub bump: T,
}

impl<T> PerRole<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> PerRole<U> {
        PerRole {
            color: convert(self.color),
            opacity: convert(self.opacity),
            emission: convert(self.emission),
            bump: convert(self.bump),
        }
    }
}

/// Whether a file's `<transparency>` is the opposite of the specification's, wherever it names no `opaque` mode.
///
/// Exporters read Collada 1.4.0, which had no such modes, in both ways. A file shows its own by the value that its
/// opaque materials have.
pub(super) fn inverts_transparency<'a>(document: &'a Document<'a>) -> bool {
    let mut has_zero = false;
    for transparency in document.root().descendants_named("transparency") {
        match transparency.child("float").and_then(Element::number) {
            Some(1.0) => return false,
            Some(0.0) => has_zero = true,
            _ => {}
        }
    }
    has_zero || INVERTING_EXPORTERS.iter().any(|name| document.is_written_by(name))
}

/// The `<newparam>` of `effect` that has this sid.
pub(super) fn parameter<'a>(effect: Element<'a>, sid: &str) -> Option<Element<'a>> {
    effect.descendants_named("newparam").find(|parameter| parameter.has("sid", sid))
}

/// Reads an `<effect>`. `is_inverted` is what [`inverts_transparency`] says of its file.
pub(super) fn read(effect: Element, is_inverted: bool) -> Result<Effect, Error> {
    let techniques = effect.children_named("profile_COMMON").flat_map(|profile| profile.children_named("technique"));
    let is_shader = |element: &Element| matches!(element.name(), "constant" | "lambert" | "phong" | "blinn");
    let Some(element) = techniques.flat_map(Element::children).find(is_shader) else {
        effect.warn("an effect without a common profile is drawn in grey");
        return Ok(Effect::default());
    };
    let shader = Shader { effect, element };

    let is_constant = element.name() == "constant";
    let color_name = if is_constant && element.child("diffuse").is_none() { "emission" } else { "diffuse" };
    let textures = PerRole {
        color: shader.texture(color_name),
        opacity: shader.texture("transparent"),
        emission: shader.texture("emission").filter(|_| !is_constant),
        bump: effect.descendant("bump").and_then(|bump| bump.child("texture")),
    };
    for name in ["specular", "reflective"] {
        if let Some(texture) = shader.texture(name) {
            texture.warn(&format!("{name} textures are ignored"));
        }
    }

    let default = Material::default();
    let mode = shader.opaque_mode();
    let opacity = shader.opacity(mode.as_deref(), is_inverted)?;
    let color = match shader.color(color_name)? {
        Some(color) => color.truncate(),
        None if textures.color.is_some() => Vec3::ONE,
        None if is_constant => Vec3::ZERO,
        None => default.base_color.truncate(),
    };
    let exponent = shader.float("shininess");
    let is_glossy = matches!(element.name(), "phong" | "blinn") && exponent != Some(0.0);
    let material = Material {
        base_color: color.extend(opacity),
        specular: shader.color("specular")?.filter(|_| is_glossy).unwrap_or_default().truncate(),
        // Up to 1 it is a fraction, on a scale that differs between exporters.
        shininess: exponent.filter(|&exponent| exponent > 1.0).unwrap_or(default.shininess),
        emissive: shader.color("emission")?.filter(|_| !is_constant).unwrap_or_default().truncate(),
        alpha_mode: if opacity < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque },
        unlit: is_constant,
        ..default
    };
    let double_sided = effect.descendant("double_sided").map(|flag| matches!(flag.text().as_str(), "1" | "true"));
    let is_opacity_inverted = mode.is_some_and(|mode| mode.ends_with("ZERO"));
    Ok(Effect { material, textures, is_opacity_inverted, double_sided })
}

/// A `<constant>`, `<lambert>`, `<phong>` or `<blinn>`.
struct Shader<'a> {
    effect: Element<'a>,
    element: Element<'a>,
}

impl<'a> Shader<'a> {
    fn texture(&self, name: &'static str) -> Option<Element<'a>> {
        self.element.child(name)?.child("texture")
    }

    /// The element that holds the numbers of the property `name`, in place or in a parameter.
    fn value(&self, name: &'static str) -> Option<Element<'a>> {
        let property = self.element.child(name)?;
        let holder = match property.child("param") {
            Some(reference) => parameter(self.effect, &reference.attribute("ref")?)?,
            None => property,
        };
        holder.children().find(|child| matches!(child.name(), "color" | "float" | "float3" | "float4"))
    }

    fn float(&self, name: &'static str) -> Option<f32> {
        Some(self.value(name)?.number()? as f32).filter(|value| value.is_finite())
    }

    fn color(&self, name: &'static str) -> Result<Option<Vec4>, Error> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let color = match value.numbers()?[..] {
            [red, green, blue] => DVec4::new(red, green, blue, 1.0),
            [red, green, blue, alpha, ..] => DVec4::new(red, green, blue, alpha),
            _ => return Ok(None),
        };
        Ok(color.is_finite().then(|| color.clamp(DVec4::ZERO, DVec4::ONE).as_vec4()))
    }

    /// Which channels of `<transparent>` count, and which of their values is opaque: `A_ONE`, `RGB_ZERO` and so on.
    fn opaque_mode(&self) -> Option<String> {
        self.element.child("transparent")?.attribute("opaque")
    }

    /// The opacity apart from any texture's.
    fn opacity(&self, mode: Option<&str>, is_inverted: bool) -> Result<f32, Error> {
        let factor = self.float("transparency").map(|factor| factor.clamp(0.0, 1.0));
        let is_zero_opaque = match mode {
            Some(mode) => mode.ends_with("ZERO"),
            None => is_inverted && factor.is_some(),
        };
        let factor = factor.unwrap_or(1.0);
        if self.texture("transparent").is_some() {
            return Ok(if is_zero_opaque || factor == 0.0 { 1.0 } else { factor });
        }
        let color = self.color("transparent")?.unwrap_or(Vec4::ONE);
        let is_by_color = mode.is_some_and(|mode| mode.starts_with("RGB"));
        let amount = factor * if is_by_color { color.truncate().dot(LUMINANCE) } else { color.w };
        let opacity = if is_zero_opaque { 1.0 - amount } else { amount };
        // Far more files mean the opposite by this than mean a surface that cannot be seen.
        if opacity < 0.5 / 255.0 {
            self.element.warn("a wholly transparent material is drawn opaque");
            return Ok(1.0);
        }
        Ok(opacity)
    }
}
