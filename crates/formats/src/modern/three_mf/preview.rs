//! Sliced plates (`.gcode.3mf`), which hold G-code and a picture of each plate but no mesh.
//!
//! The picture becomes an unlit quad, with a camera that it fills from top to bottom.

use glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};
use rastrum_scene::{
    AlphaMode, Camera, Content, Image, Material, Mesh, Node, Optics, PerSlot, Scene, TextureMap, Wrap,
};

use super::build::plate_name;
use super::package::{has_part, thumbnail};
use crate::base::error::Error;
use crate::base::files::{Archive, extension};
use crate::base::warnings::Warnings;
use crate::model::gallery::{Gallery, TextureFile};
use crate::model::loaded::Model;
use crate::model::source::Source;

/// Whether the package holds G-code.
pub(super) fn is_sliced(archive: &Archive) -> bool {
    archive.members.iter().any(|member| extension(&member.path) == "gcode")
}

/// Reads the picture of the plate that the options choose, or else of the first. `package` finds files in `archive`.
pub(super) fn read(package: &Source, archive: &Archive, warnings: &mut Warnings) -> Result<Model, Error> {
    let number_of = |path: &str| path.strip_prefix("metadata/plate_")?.strip_suffix(".gcode")?.parse().ok();
    let mut numbers: Vec<u32> = archive.members.iter().filter_map(|member| number_of(&member.path)).collect();
    numbers.sort_unstable();
    let mut objects: Vec<_> = numbers.iter().copied().map(plate_name).collect();
    package.check_object(&objects)?;
    if let Some(wanted) = &package.options.object {
        numbers.retain(|&number| plate_name(number) == *wanted);
        objects = vec![wanted.clone()];
    }

    let own_picture = numbers.first().map(|number| format!("metadata/plate_{number}.png"));
    let path = own_picture.filter(|path| has_part(archive, path)).or_else(|| thumbnail(archive));
    let files = path.map(|path| TextureFile::fetch(package, &path));
    let Some(image) = Gallery::new(package, warnings).decode_all(files).pop().flatten() else {
        let cause = "this is a sliced plate, with G-code but no mesh and no picture that can be read";
        return Err(Error::new(package.name, cause));
    };
    warnings.add(package.name, "this is a sliced plate, with G-code but no mesh, so its stored picture is shown");
    if let [first, _, ..] = &objects[..] {
        warnings.add(package.name, &several_plates(first, objects.len()));
    }
    Ok(Model { scene: scene_of(image), dialect: None, objects })
}

/// The warning that only one of `count` plates is shown.
pub(super) fn several_plates(shown: &str, count: usize) -> String {
    format!("the project has {count} plates, and only '{shown}' is shown; choose another with --object")
}

/// A quad one unit high that faces +z.
fn scene_of(image: Image) -> Scene {
    let aspect = image.width() as f32 / image.height() as f32;
    let uvs = vec![Vec2::Y, Vec2::ONE, Vec2::X, Vec2::ZERO];
    let positions = uvs.iter().map(|uv| Vec3::new((uv.x - 0.5) * aspect, 0.5 - uv.y, 0.0)).collect();
    let mut mesh = Mesh { positions, uvs, ..Mesh::default() };
    mesh.polygons.push(&[0, 1, 2, 3], 0);
    let material = Material {
        base_color: Vec4::ONE,
        maps: PerSlot::base_color(Some(TextureMap { wrap: [Wrap::Clamp; 2], ..TextureMap::new(0) })),
        alpha_mode: AlphaMode::Blend,
        unlit: true,
        ..Material::default()
    };
    let camera = Node {
        transform: DAffine3::from_translation(2.0 * DVec3::Z),
        ..Node::new("front", Content::Camera(Box::new(Camera::with_optics(Optics::Orthographic { height: 1.0 }))))
    };
    Scene {
        nodes: vec![Node::new("picture", Content::Mesh(0)), camera],
        meshes: vec![mesh.into()],
        materials: vec![material],
        images: vec![image.into()],
        ..Scene::default()
    }
}
