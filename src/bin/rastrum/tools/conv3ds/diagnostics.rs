//! Warnings, each with its remedy, about output that is useless or does not assemble. The original wrote it silently.

use std::collections::HashSet;

use rastrum_formats::jaguar::{DraftTexture, Listing, Part, nearest_width, width_code};

use crate::console::warn;

/// Counts are signed 16-bit words.
const MAX_COUNT: usize = i16::MAX as usize;
/// The least coordinate that rounds to more than a signed 16-bit word holds.
const OVERFLOWING_COORDINATE: f64 = i16::MAX as f64 + 0.5;

pub(super) fn warn_of_unusable_output(listing: &Listing) {
    let mut part_labels = HashSet::new();
    for part in &listing.draft.parts {
        check_geometry(part);
        let name = &part.name;
        let label = listing.label(name);
        if !part_labels.insert(label.clone()) {
            warn(format_args!("{name}: its label {label} collides with another's; rename the mesh before any dot"));
        }
    }

    let mut texture_labels = HashSet::new();
    for DraftTexture { file, width, height } in listing.draft.textures() {
        if width_code(*width).is_none() {
            let legal_width = nearest_width(*width);
            warn(format_args!("{file}: a width of {width} is illegal; resize the picture to {legal_width}x{height}"));
        }
        if !texture_labels.insert(listing.label(file)) {
            warn(format_args!(
                "{file}: its label collides, as two materials share it; merge them, or use `rastrum convert`"
            ));
        }
    }
}

fn check_geometry(part: &Part) {
    let name = &part.name;
    let collapsed_faces = part.faces.iter().filter(|face| face.is_collapsed()).count();
    if 2 * collapsed_faces > part.faces.len() {
        warn(format_args!(
            "{name}: most faces weld to a point or a line, as points within a unit are joined; raise -scale"
        ));
    }
    let largest = part.points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max);
    if largest >= OVERFLOWING_COORDINATE {
        warn(format_args!("{name}: a coordinate of {largest:.0} does not fit in 16 bits; lower -scale"));
    }
    if part.faces.len().max(part.points.len()) > MAX_COUNT {
        warn(format_args!("{name}: an object holds {MAX_COUNT} faces or points; simplify it, or use -multiobj"));
    }
}
