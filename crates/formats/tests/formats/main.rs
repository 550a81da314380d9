//! The readers and writers, through the public interface. One program, so that it is linked once.

mod any_format;
mod choices;
mod collada;
mod descent;
mod fbx;
mod files;
mod gltf;
mod gltf_compression;
mod gltf_leniency;
mod gltf_materials;
mod lacking;
mod mathbox;
mod mtl;
mod obj;
mod off;
mod pcx;
mod picture_oracle;
mod pictures;
mod plg;
mod ply;
mod real_files;
mod slicers;
mod splats;
mod spotlight;
mod stl;
mod studio;
mod texture_formats;
mod three_mf;
mod world_animation;
mod worlds;
mod writing;
mod zips;

use glam::Vec3;
use rastrum_formats::{Error, Loaded, Memory, ReadOptions, image_writer, read_model};
use rastrum_scene::{Bounds, Image, Mesh, Scene};

const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";

fn read_with(name: &str, bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Loaded, Error> {
    read_model(name, bytes.as_ref(), &Memory::new(), options)
}

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Loaded {
    read_with(name, bytes, &ReadOptions::default()).unwrap()
}

fn refusal(name: &str, bytes: impl AsRef<[u8]>) -> String {
    read_with(name, bytes, &ReadOptions::default()).unwrap_err().to_string()
}

fn only(object: &str) -> ReadOptions {
    ReadOptions { object: Some(object.to_owned()), ..ReadOptions::default() }
}

/// Where the corners of each polygon are.
fn outlines(mesh: &Mesh) -> Vec<Vec<Vec3>> {
    let outline = |corners: &[u32]| corners.iter().map(|&vertex| mesh.positions[vertex as usize]).collect();
    mesh.polygons.iter().map(|polygon| outline(polygon.corners)).collect()
}

fn bounds(scene: &Scene) -> Bounds {
    scene.bounds(&scene.pose(0.0)).unwrap()
}

fn encoded(extension: &str, image: &Image) -> Vec<u8> {
    let mut bytes = Vec::new();
    image_writer(extension).unwrap()(image, 1, &mut bytes).unwrap();
    bytes
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} should say {parts:?}");
}

/// Every index is in range, and every attribute complete.
fn assert_sound(scene: &Scene) {
    for mesh in &scene.meshes {
        let count = mesh.positions.len();
        assert!([mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()].iter().all(|&n| n == 0 || n == count));
        assert!(mesh.polygons.corners().iter().all(|&vertex| (vertex as usize) < count));
        assert!(mesh.polygons.iter().all(|polygon| (polygon.material as usize) < scene.materials.len()));
    }
    for material in &scene.materials {
        assert!(material.maps.values().flatten().all(|map| map.image < scene.images.len()));
    }
    for (index, node) in scene.nodes.iter().enumerate() {
        assert!(node.parent.is_none_or(|parent| parent < index));
        assert!(node.target.is_none_or(|target| target < scene.nodes.len()));
        assert!(node.content.meshes().all(|mesh| mesh < scene.meshes.len()));
    }
}
