//! The features of a scene that a format may be unable to hold, so that a writer can warn of what is lost.

use glam::Vec3;
use rastrum_scene::{
    AlphaMode, Backdrop, Camera, Content, Cookie, LightKind, Material, Mesh, Node, Optics, Scene, TextureSlot,
};

/// Something that a scene may have and a format may lack.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    LinesAndPoints,
    VertexColors,
    Normals,
    /// A base colour other than the default.
    Colors,
    /// A base colour map.
    Textures,
    /// A metallic factor or a material extension, or a map other than the base colour's.
    Pbr,
    Transparency,
    /// A double-sided material.
    BackFaces,
    Animation,
    /// Clips besides the one that plays.
    OtherClips,
    Variants,
    OtherScenes,
    /// Motion that goes on repeating after the scene's duration.
    Loops,
    /// A node that changes its mesh during the animation.
    Swaps,
    Cameras,
    OrthographicCameras,
    /// A camera that is given by pinhole intrinsics or by a matrix.
    CameraIntrinsics,
    /// An orthographic camera whose near distance is negative.
    NearBehindCamera,
    Lights,
    /// A light that is not plain white at full intensity.
    ColoredLights,
    /// A light whose colour or cone is animated.
    AnimatedLights,
    /// A light that projects a picture, or a spotlight whose beam is not a plain cone.
    LightCookies,
    Ambient,
    /// A backdrop or fog.
    Backdrop,
    Foreground,
}

impl Feature {
    /// What a warning calls the feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::LinesAndPoints => "lines and points",
            Self::VertexColors => "vertex colours",
            Self::Normals => "normals",
            Self::Colors => "colours",
            Self::Textures => "textures",
            Self::Pbr => "metallic finishes and extra maps",
            Self::Transparency => "transparency",
            Self::BackFaces => "backs of faces",
            Self::Animation => "animation",
            Self::OtherClips => "other clips",
            Self::Variants => "material variants",
            Self::OtherScenes => "other scenes",
            Self::Loops => "looping of its animation",
            Self::Swaps => "morphs",
            Self::Cameras => "cameras",
            Self::OrthographicCameras => "orthographic projections",
            Self::CameraIntrinsics => "camera intrinsics and projection matrices",
            Self::NearBehindCamera => "near planes behind cameras",
            Self::Lights => "lights",
            Self::ColoredLights => "colours and strengths of lights",
            Self::AnimatedLights => "changing cones and colours of light",
            Self::LightCookies => "patterns of light",
            Self::Ambient => "ambient light",
            Self::Backdrop => "backdrop or fog",
            Self::Foreground => "foreground",
        }
    }

    pub fn is_in(self, scene: &Scene) -> bool {
        let any_mesh = |test: fn(&Mesh) -> bool| scene.meshes.iter().any(|mesh| test(mesh));
        let any_material = |test: fn(&Material) -> bool| scene.materials.iter().any(test);
        let any_node = |test: fn(&Node) -> bool| scene.nodes.iter().any(test);
        let any_camera = |test: fn(Camera) -> bool| scene.nodes.iter().filter_map(|node| node.camera_at(0.0)).any(test);
        match self {
            Self::LinesAndPoints => any_mesh(|mesh| mesh.polygons.iter().any(|polygon| polygon.corners.len() < 3)),
            Self::VertexColors => any_mesh(|mesh| !mesh.colors.is_empty()),
            Self::Normals => any_mesh(|mesh| !mesh.normals.is_empty()),
            Self::Colors => any_material(|material| material.base_color != Material::default().base_color),
            Self::Textures => any_material(|material| material.base_color_map().is_some()),
            Self::Pbr => any_material(needs_pbr),
            Self::Transparency => any_material(|material| material.alpha_mode != AlphaMode::Opaque),
            Self::BackFaces => any_material(|material| material.double_sided),
            Self::Animation => scene.duration > 0.0,
            Self::OtherClips => scene.clips.len() > 1,
            Self::Variants => !scene.variants.is_empty(),
            Self::OtherScenes => scene.file_scenes.len() > 1,
            Self::Loops => any_node(has_looped_motion),
            Self::Swaps => any_node(|node| node.animation.as_ref().is_some_and(|tracks| !tracks.swaps.is_empty())),
            Self::Cameras => any_node(|node| matches!(node.content, Content::Camera(_))),
            Self::OrthographicCameras => {
                any_camera(|camera| matches!(camera.simplified().optics, Optics::Orthographic { .. }))
            }
            Self::CameraIntrinsics => {
                any_camera(|camera| matches!(camera.optics, Optics::Pinhole { .. } | Optics::Matrix(_)))
            }
            Self::NearBehindCamera => any_camera(|camera| camera.simplified().near.is_some_and(|near| near < 0.0)),
            Self::Lights => any_node(|node| matches!(node.content, Content::Light(_))),
            Self::ColoredLights => {
                any_node(|node| matches!(&node.content, Content::Light(light) if light.color != Vec3::ONE))
            }
            Self::AnimatedLights => any_node(is_animated_light),
            Self::LightCookies => any_node(has_cookie),
            Self::Ambient => scene.environment.ambient.is_some(),
            Self::Backdrop => scene.environment.backdrop != Backdrop::Unset || scene.environment.fog.is_some(),
            Self::Foreground => scene.environment.foreground.is_some(),
        }
    }
}

fn needs_pbr(material: &Material) -> bool {
    let has_finish = material.pbr.is_some_and(|pbr| pbr.exceeds_blinn_phong());
    has_finish || material.maps.iter().any(|(slot, map)| slot != TextureSlot::BaseColor && map.is_some())
}

fn is_animated_light(node: &Node) -> bool {
    let (Content::Light(_), Some(animation)) = (&node.content, &node.animation) else { return false };
    let mut tracks = [&animation.angle, &animation.inner_angle, &animation.color].into_iter().flatten();
    tracks.any(|track| track.keys().iter().any(|key| key.value != track.keys()[0].value))
}

fn has_cookie(node: &Node) -> bool {
    let Content::Light(light) = &node.content else { return false };
    light.picture.is_some()
        || matches!(light.kind, LightKind::Spot(spot) if matches!(spot.cookie, Cookie::Round | Cookie::Fourfold))
}

fn has_looped_motion(node: &Node) -> bool {
    let Some(animation) = &node.animation else { return false };
    let is_looped = animation.position.looped || animation.rotation.looped || animation.scale.looped;
    is_looped && !animation.is_still()
}
