//! What a format may be unable to hold.

use rastrum_scene::{AlphaMode, Backdrop, Content, Cookie, LightKind, Material, PerSlot, Scene};

/// Something that a scene may have and a format may lack.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    LinesAndPoints,
    VertexColors,
    Transparency,
    BackFaces,
    Normals,
    ColoredLights,
    Swaps,
    Textures,
    Animation,
    Cameras,
    Lights,
    Colors,
    /// Metal, and the maps beyond that of colour.
    Finishes,
    ChangingLights,
    LightPatterns,
    Backdrop,
}

impl Feature {
    /// Its name in a warning, if `scene` has it.
    pub fn name_if_in(self, scene: &Scene) -> Option<&'static str> {
        let (mut meshes, mut materials, mut nodes) = (scene.meshes.iter(), scene.materials.iter(), scene.nodes.iter());
        let (is_there, name) = match self {
            Self::LinesAndPoints => {
                (meshes.any(|mesh| mesh.polygons.iter().any(|polygon| polygon.corners.len() < 3)), "lines and points")
            }
            Self::VertexColors => (meshes.any(|mesh| !mesh.colors.is_empty()), "vertex colours"),
            Self::Transparency => (materials.any(|material| material.alpha_mode != AlphaMode::Opaque), "transparency"),
            Self::BackFaces => (materials.any(|material| material.double_sided), "backs of faces"),
            Self::Normals => (meshes.any(|mesh| !mesh.normals.is_empty()), "normals"),
            Self::ColoredLights => (
                nodes.any(|node| matches!(node.content, Content::Light(light) if light.color != glam::Vec3::ONE)),
                "colours and strengths of lights",
            ),
            Self::Textures => (materials.any(|material| material.base_color_map().is_some()), "textures"),
            Self::Colors => {
                (materials.any(|material| material.base_color != Material::default().base_color), "colours")
            }
            Self::Finishes => (
                materials.any(|it| {
                    it.pbr.is_some_and(|pbr| pbr.metallic > 0.0) || it.maps != PerSlot::base_color(it.base_color_map())
                }),
                "metallic finishes and extra maps",
            ),
            Self::ChangingLights => {
                let motions =
                    nodes.filter(|node| matches!(node.content, Content::Light(_))).flat_map(|node| &node.animation);
                let mut tracks = motions.flat_map(|it| [&it.angle, &it.inner_angle, &it.color]).flatten();
                (
                    tracks.any(|it| it.keys().iter().any(|key| key.value != it.keys()[0].value)),
                    "changing cones and colours of light",
                )
            }
            Self::LightPatterns => (
                nodes
                    .filter_map(|node| node.light_at(0.0))
                    .any(|it| matches!(it.kind, LightKind::Spot(spot) if spot.cookie != Cookie::Cone)),
                "patterns of light",
            ),
            Self::Backdrop => {
                (scene.environment.backdrop != Backdrop::Unset || scene.environment.fog.is_some(), "backdrop or fog")
            }
            Self::Animation => (scene.duration > 0.0, "animation"),
            Self::Cameras => (nodes.any(|node| matches!(node.content, Content::Camera(_))), "cameras"),
            Self::Lights => (nodes.any(|node| matches!(node.content, Content::Light(_))), "lights"),
            Self::Swaps => (nodes.any(|node| node.animation.as_ref().is_some_and(|it| !it.swaps.is_empty())), "morphs"),
        };
        is_there.then_some(name)
    }
}
