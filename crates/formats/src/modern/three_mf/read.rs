//! From a 3MF package to a scene: choosing a plate or an object, and making a node of each instance in it.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DVec3};
use rastrum_scene::{Content, Node, Scene};

use super::appearance::Appearances;
use super::build::{Build, Placement, distinct_names};
use super::mesh::{Subject, make_mesh};
use super::package::start_part;
use super::preview::{self, several_plates};
use super::slicer::filaments::Filaments;
use super::slicer::settings::Project;
use crate::base::error::Error;
use crate::base::files::Archive;
use crate::base::warnings::Warnings;
use crate::model::gallery::Gallery;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// The most triangles that a model's beam lattices are made into.
const MAX_LATTICE_TRIANGLES: u64 = 4_000_000;
/// About the memory that a triangle takes in a mesh, with its share of the vertices.
const TRIANGLE_BYTES: u64 = 48;
/// The digits of a paint code that splits nothing, which therefore adds no triangles.
const UNSPLIT_PAINT_DIGITS: usize = 2;

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let name = source.name;
    let archive = Archive::open(name, source.bytes, source.options.limits)?;
    let package = Source { files: &archive, ..*source };
    let start = start_part(&archive).ok_or_else(|| Error::new(name, "the package holds no 3D model"))?;
    let project = or_warn(Project::read(name, &archive), name, "plates and modifiers", warnings);
    let mut build = Build::open(&package, &archive, &project, &start, warnings)?;
    if build.item_count() == 0 && preview::is_sliced(&archive) {
        return preview::read(&package, &archive, warnings);
    }
    let filaments = or_warn(Filaments::read(name, &archive), name, "filaments' colours", warnings);
    let (placements, objects) = match &source.options.object {
        Some(wanted) => (place_chosen(&mut build, wanted, source, warnings)?, vec![wanted.clone()]),
        None => place_first_plate(&mut build, source, warnings)?,
    };
    let scene = make_scene(&build, placements, &filaments, &package, warnings)?;
    Ok(Model { scene, dialect: None, objects })
}

/// What a slicer added to the package, or nothing if that is damaged: the meshes can be drawn without it.
fn or_warn<T: Default>(outcome: Result<T, Error>, file: &str, what: &str, warnings: &mut Warnings) -> T {
    outcome.unwrap_or_else(|error| {
        warnings.add(file, &format!("the project's {what} are ignored: {error}"));
        T::default()
    })
}

/// Places the first plate, or everything if there are no plates. It also returns the names that can be chosen.
fn place_first_plate(
    build: &mut Build,
    source: &Source,
    warnings: &mut Warnings,
) -> Result<(Vec<Placement>, Vec<String>), Error> {
    let plates = build.plates();
    let all_items: Vec<_> = (0..build.item_count()).collect();
    let placements = build.place(plates.first().map_or(&all_items, |plate| &plate.items), warnings)?;
    if let [first, _, ..] = &plates[..] {
        warnings.add(source.name, &several_plates(&first.name, plates.len()));
    }
    if !plates.is_empty() && plates.iter().map(|plate| plate.items.len()).sum::<usize>() < all_items.len() {
        warnings.add(source.name, "objects that are on no plate are left out; choose one with --object");
    }
    let plate_names = plates.into_iter().map(|plate| plate.name);
    let shown_names = placements.iter().map(|placement| placement.name.clone());
    let item_names = all_items.into_iter().map(|item| build.item_name(item));
    let names = distinct_names(plate_names.chain(shown_names).chain(item_names));
    Ok((placements, names))
}

/// Places the plate called `wanted`, or the objects of that name on the first plate that has any.
fn place_chosen(
    build: &mut Build,
    wanted: &str,
    source: &Source,
    warnings: &mut Warnings,
) -> Result<Vec<Placement>, Error> {
    let plates = build.plates();
    if let Some(plate) = plates.iter().find(|plate| plate.name == wanted) {
        return build.place(&plate.items, warnings);
    }
    let all_items: Vec<_> = (0..build.item_count()).collect();
    let mut placements = Vec::new();
    for items in plates.iter().map(|plate| &plate.items).chain([&all_items]) {
        placements = build.place(items, warnings)?;
        if placements.iter().any(|placement| placement.name == wanted) {
            break;
        }
    }
    let plate_names = plates.into_iter().map(|plate| plate.name);
    source.check_object(&distinct_names(plate_names.chain(placements.iter().map(|placed| placed.name.clone()))))?;

    let mut is_chosen: Vec<bool> = Vec::new();
    for placement in &mut placements {
        placement.is_drawn = placement.name == wanted || placement.parent.is_some_and(|parent| is_chosen[parent]);
        is_chosen.push(placement.is_drawn);
    }
    Ok(placements)
}

/// What the instances of one object in one filament share.
struct Shape {
    mesh: usize,
    /// What has been subtracted from the mesh's positions.
    origin: DVec3,
}

fn make_scene(
    build: &Build,
    placements: Vec<Placement>,
    filaments: &Filaments,
    package: &Source,
    warnings: &mut Warnings,
) -> Result<Scene, Error> {
    let limits = package.options.limits;
    let mut scene = Scene::default();
    let mut appearances = Appearances::new(Gallery::new(package, warnings));
    let mut shapes = HashMap::new();
    let mut meshed_objects = HashSet::new();
    let mut origins: Vec<DVec3> = Vec::new();
    let mut lattice_triangles = MAX_LATTICE_TRIANGLES.min(limits.triangles);
    // Those that the file does not spell out: the pieces of painted triangles, and copies in other filaments.
    let mut implied_triangles = 0;

    for Placement { name, parent, transform, part, object: id, filament, is_drawn } in placements {
        let object = &build.parts[part].objects[&id];
        let key = (part, id, filament);
        if is_drawn && object.has_geometry() && !shapes.contains_key(&key) {
            let digits = object.triangles.iter().map(|triangle| triangle.paint.len());
            implied_triangles += digits.filter(|&digits| digits > UNSPLIT_PAINT_DIGITS).sum::<usize>();
            if !meshed_objects.insert((part, id)) {
                implied_triangles += object.size();
            }
            limits.check_repeats(package.name, implied_triangles as u64 * TRIANGLE_BYTES)?;

            let properties = &build.parts[part].properties;
            let subject = Subject { object, properties, settings: build.settings(part, id), filament, filaments };
            let (mesh, origin) = make_mesh(&subject, &mut appearances, &mut lattice_triangles);
            shapes.insert(key, Shape { mesh: scene.meshes.len(), origin });
            scene.meshes.push(mesh.into());
        }
        let shape = shapes.get(&key).filter(|_| is_drawn);
        let content = shape.map_or(Content::Empty, |shape| Content::Mesh(shape.mesh));
        let origin = shape.map_or(DVec3::ZERO, |shape| shape.origin);
        let parent_origin = parent.map_or(DVec3::ZERO, |parent| origins[parent]);
        let transform = DAffine3::from_translation(-parent_origin) * transform * DAffine3::from_translation(origin);
        origins.push(origin);
        scene.nodes.push(Node { parent, transform, ..Node::new(name, content) });
    }

    let Appearances { gallery, materials, losses, .. } = appearances;
    let images = gallery.into_assets();
    for loss in losses {
        warnings.add(package.name, loss);
    }
    Ok(Scene { materials, images, ..scene })
}
