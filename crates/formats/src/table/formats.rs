//! The model formats, a row each, and the lists that are drawn from them.
//!
//! To add a format, give it a folder with `sniff` and `read`, a constant here, and an entry in [`FORMATS`].

use crate::base::files::{extension, gzip};
use glam::DVec3;

use crate::model::file_axes::FileAxes;
use crate::model::format::{Format, MimeType, Writer};
use crate::model::loaded::Loaded;
use crate::model::z_up;
use crate::modern::{collada, fbx, gltf, obj, off, ply, splat, stl, three_mf};
use crate::retro::{descent, jaguar, mathbox, plg, spotlight, studio};

/// Every format, in the order in which writers and MIME types are listed to users.
pub(super) const FORMATS: &[Format] = &[
    GLTF, FBX, COLLADA, OBJ, STL, THREE_MF, PLY, SPLAT, OFF, STUDIO, PLG, WLD, FIG, SPOTLIGHT, N3D, LINKED_N3D,
    DESCENT, MATHBOX,
];

/// The extensions of zips that hold a model with its textures.
pub(super) const ZIP_EXTENSIONS: &[&str] = &["zip", "zae", "kmz"];

const GLTF: Format = Format {
    extensions: &["glb", "gltf", "vrm"],
    precedence: 10,
    sniff: gltf::sniff,
    writers: &[("glb", gltf::write_glb), ("gltf", gltf::write_json)],
    keeps_instances: true,
    keeps_pbr: true,
    keeps_clips: true,
    mime_types: &[MimeType::standard("model/gltf-binary"), MimeType::standard("model/gltf+json")],
    ..Format::new("gltf", gltf::read)
};

const FBX: Format = Format {
    extensions: &["fbx"],
    precedence: 14,
    sniff: fbx::sniff,
    mime_types: &[MimeType::new("model/x-fbx", "FBX model", &["fbx"])],
    ..Format::new("fbx", fbx::read)
};

const OBJ: Format = Format {
    extensions: &["obj"],
    precedence: 70,
    sniff: obj::sniff,
    writers: unless_web(&[("obj", obj::write)]),
    keeps_pbr: true,
    mime_types: &[MimeType::standard("model/obj")],
    ..Format::new("obj", obj::read)
};

pub(super) const STL: Format = Format {
    extensions: &["stl"],
    precedence: 30,
    sniff: stl::sniff,
    writers: unless_web(&[("stl", stl::write)]),
    is_z_up: true,
    mime_types: &[MimeType::standard("model/stl")],
    ..Format::new("stl", stl::read)
};

pub(super) const THREE_MF: Format = Format {
    extensions: &["3mf"],
    precedence: 40,
    is_z_up: true,
    mime_types: &[MimeType::standard("model/3mf")],
    ..Format::new("3mf", three_mf::read)
};

const PLY: Format = Format {
    extensions: &["ply"],
    precedence: 20,
    sniff: ply::sniff,
    writers: unless_web(&[("ply", ply::write)]),
    mime_types: &[MimeType::new("model/x-ply", "PLY model", &["ply"])],
    ..Format::new("ply", ply::read)
};

const SPLAT: Format = Format {
    extensions: &["splat"],
    precedence: 65,
    mime_types: &[MimeType::new("model/x-splat", "Gaussian splats", &["splat"])],
    ..Format::new("splat", splat::read)
};

pub(super) const OFF: Format = Format {
    extensions: &["off"],
    precedence: 63,
    sniff: off::sniff,
    mime_types: &[MimeType::new("model/x-off", "OFF model", &["off"])],
    ..Format::new("off", off::read)
};

const COLLADA: Format = Format {
    extensions: &["dae"],
    precedence: 17,
    sniff: collada::sniff,
    mime_types: &[MimeType::new("model/vnd.collada+xml", "Collada model", &["dae"])],
    ..Format::new("collada", collada::read)
};

const STUDIO: Format = Format {
    extensions: &["3ds", "prj"],
    precedence: 50,
    sniff: studio::sniff,
    is_z_up: true,
    mime_types: &[MimeType::standard("image/x-3ds")],
    ..Format::new("3ds", studio::read)
};

const PLG: Format = Format {
    extensions: &["plg", "plx"],
    precedence: 80,
    sniff: plg::sniff,
    writers: unless_web(&[("plg", plg::write::write)]),
    mime_types: &[MimeType::new("model/x-plg", "PLG model", &["plg"])],
    ..Format::new("plg", plg::read)
};

const WLD: Format = Format {
    extensions: &["wld"],
    precedence: 90,
    sniff: plg::world::sniff,
    mime_types: &[MimeType {
        signatures: &["\nloadpath ", "\nsurfacemap ", "\nsurfacedef ", "\nworldscale ", "\nskycolor ", "\npolyobj "],
        signature_reach: 4000,
        ..MimeType::new("model/x-rend386-world", "REND386 world", &[])
    }],
    ..Format::new("wld", plg::world::read)
};

const FIG: Format = Format {
    extensions: &["fig"],
    precedence: 100,
    sniff: plg::figure::sniff,
    ..Format::new("fig", plg::figure::read)
};

const SPOTLIGHT: Format = Format {
    extensions: &["dat"],
    common_extensions: &["dat"],
    precedence: 130,
    sniff: spotlight::sniff,
    writers: unless_web(&[("dat", spotlight::write)]),
    is_z_up: true,
    ..Format::new("spotlight", spotlight::read)
};

const N3D: Format = Format {
    extensions: &["n3d", "a3d", "s"],
    common_extensions: &["s"],
    precedence: 110,
    sniff: jaguar::read::sniff,
    writers: unless_web(&[("n3d", jaguar::write_still), ("a3d", jaguar::write_animated)]),
    mime_types: &[MimeType::new("model/x-jaguar-n3d", "Jaguar model", &["n3d", "a3d"])],
    ..Format::new("n3d", jaguar::read::read_text)
};

pub(super) const LINKED_N3D: Format = Format {
    extensions: &["bin"],
    common_extensions: &["bin"],
    precedence: 120,
    ..Format::new("n3d", jaguar::read::read_linked)
};

const DESCENT: Format = Format {
    extensions: &["rdl", "rl2", "hog"],
    precedence: 60,
    sniff: descent::sniff,
    mime_types: &[MimeType {
        signatures: &["LVLP"],
        ..MimeType::new("model/x-descent-level", "Descent level", &["rl2"])
    }],
    ..Format::new("descent", descent::read)
};

pub(super) const MATHBOX: Format =
    Format { writers: &[("zip", mathbox::write)], ..Format::new("irobot", mathbox::read) };

/// The formats in the order in which they are tried.
pub(super) fn by_precedence() -> Vec<&'static Format> {
    let mut formats: Vec<_> = FORMATS.iter().collect();
    formats.sort_by_key(|format| format.precedence);
    formats
}

/// The format that is read from files with this extension, given in lower case.
pub(super) fn for_extension(extension: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.extensions.contains(&extension))
}

/// The npm package needs only glTF's writer and, for a demo, the mathbox's. It is the smaller for lacking the others.
const fn unless_web(writers: &'static [(&'static str, Writer)]) -> &'static [(&'static str, Writer)] {
    if cfg!(rastrum_web) { &[] } else { writers }
}

/// The extensions that [`read_model`](crate::read_model) knows, in lower case.
pub fn readable_model_extensions() -> Vec<&'static str> {
    by_precedence().into_iter().flat_map(|format| format.extensions).copied().collect()
}

/// The extensions that [`write_model`](crate::write_model) knows, in lower case.
pub fn writable_model_extensions() -> Vec<&'static str> {
    FORMATS.iter().flat_map(|format| format.writers).map(|&(extension, _)| extension).collect()
}

/// Whether a file that was found in a folder is likely to be a model, or a compressed one, by its name.
pub fn is_likely_model_name(name: &str) -> bool {
    let extension = &*extension(gzip::inner_name(name));
    ZIP_EXTENSIONS.contains(&extension)
        || for_extension(extension).is_some_and(|format| !format.common_extensions.contains(&extension))
}

/// The types of model for which a file manager is to ask for thumbnails.
pub fn model_mime_types() -> impl Iterator<Item = &'static MimeType> {
    FORMATS.iter().flat_map(|format| format.mime_types)
}

impl Loaded {
    /// A direction in the file's own axes, as the scene has it. They differ where the model was turned to have y up.
    pub fn direction_from_file(&self, direction: DVec3) -> DVec3 {
        if let Some(FileAxes(to_scene)) = self.scene.extensions.get() {
            return *to_scene * direction;
        }
        let is_z_up = FORMATS.iter().any(|format| format.name == self.format && format.is_z_up);
        if is_z_up { z_up::point_in(direction) } else { direction }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_formats_share_an_extension_or_a_precedence() {
        for mut extensions in [readable_model_extensions(), writable_model_extensions()] {
            extensions.sort_unstable();
            assert!(extensions.is_sorted_by(|a, b| a < b), "{extensions:?}");
        }
        assert!(by_precedence().is_sorted_by(|a, b| a.precedence < b.precedence));
    }

    #[test]
    fn a_row_describes_only_extensions_that_it_reads() {
        for format in FORMATS {
            let typed = format.mime_types.iter().flat_map(|mime_type| mime_type.extensions);
            for extension in typed.chain(format.common_extensions) {
                assert!(format.extensions.contains(extension), "{extension}");
            }
        }
    }
}
