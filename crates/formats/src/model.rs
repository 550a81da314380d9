//! The table of model formats, and what their readers share.

use rastrum_scene::Scene;
use rastrum_scene::mathbox::Hues;

use crate::error::quoted;
use crate::files::{Archive, check_fetched, extension, file_name};
use crate::jaguar::read as n3d;
use crate::warnings::Warnings;
use crate::{
    Dialect, Error, Limits, Resolver, descent, gltf, hierarchy, mathbox, obj, plg, ply, spotlight, stl, studio,
    three_mf,
};

struct Format {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a file that begins with these bytes looks like this format.
    sniff: fn(&[u8]) -> bool,
    read: fn(&Source, &mut Warnings) -> Result<Model, Error>,
}

const FORMATS: &[Format] = &[
    Format { name: "gltf", extensions: &["glb", "gltf"], sniff: gltf::sniff, read: gltf::read },
    Format { name: "ply", extensions: &["ply"], sniff: ply::sniff, read: ply::read },
    STL,
    THREE_MF,
    Format { name: "3ds", extensions: &["3ds", "prj"], sniff: studio::sniff, read: studio::read },
    Format { name: "descent", extensions: &["rdl", "rl2", "hog"], sniff: descent::sniff, read: descent::read },
    Format { name: "obj", extensions: &["obj"], sniff: obj::sniff, read: obj::read },
    Format { name: "plg", extensions: &["plg", "plx"], sniff: plg::sniff, read: plg::read },
    Format { name: "wld", extensions: &["wld"], sniff: plg::world::sniff, read: plg::world::read },
    Format { name: "fig", extensions: &["fig"], sniff: plg::figure::sniff, read: plg::figure::read },
    Format { name: "n3d", extensions: &["n3d", "a3d", "s"], sniff: n3d::sniff, read: n3d::read_text },
    LINKED_N3D,
    Format { name: "spotlight", extensions: &["dat"], sniff: spotlight::sniff, read: spotlight::read },
];

const STL: Format = Format { name: "stl", extensions: &["stl"], sniff: stl::sniff, read: stl::read };

const THREE_MF: Format = Format { name: "3mf", extensions: &["3mf"], sniff: |_| false, read: three_mf::read };

const LINKED_N3D: Format = Format { name: "n3d", extensions: &["bin"], sniff: |_| false, read: n3d::read_linked };

const MATHBOX: Format = Format { name: "irobot", extensions: &[], sniff: |_| false, read: mathbox::read };

/// How much of a file the sniffers see: enough to get past a long opening comment.
const SNIFFED_BYTES: usize = 1 << 18;

/// Choices about how a model is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// The dialect of a PLG file, which is otherwise detected.
    pub dialect: Option<Dialect>,
    /// The name of the only object to keep.
    pub object: Option<String>,
    /// Where a linked N3D model's first byte was loaded, which is otherwise guessed.
    pub load_address: Option<u32>,
    /// Where its header is in the file.
    pub header_offset: Option<u32>,
    /// Whether an N3D model's `.cry` textures are relative.
    pub relative_textures: bool,
    /// The order of I, Robot's hues.
    pub hues: Hues,
    /// Whether its chains of lines are left open.
    pub open_lines: bool,
    /// Its mathbox's RAM, from address 0.
    pub mathbox_ram: Vec<u16>,
    /// The most threads to use; zero for one a core. The result is the same for any number.
    pub threads: usize,
    /// What is refused as too large.
    pub limits: Limits,
}

/// A model, and what was learnt in reading it.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded {
    /// The model.
    pub scene: Scene,
    /// The format's name in lower case, such as `obj`.
    pub format: &'static str,
    /// The dialect that a PLG file was read in.
    pub dialect: Option<Dialect>,
    /// The names of the scene's objects, any of which [`ReadOptions::object`] can choose.
    pub objects: Vec<String>,
    /// What was missing or amiss, a line each.
    pub warnings: Vec<String>,
}

/// What a reader is given.
pub(crate) struct Source<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    pub files: &'a dyn Resolver,
    pub options: &'a ReadOptions,
}

/// What a reader gives back.
pub(crate) struct Model {
    pub scene: Scene,
    pub dialect: Option<Dialect>,
    pub objects: Vec<String>,
}

impl Model {
    /// A scene whose objects are its named nodes, of which the one asked for is kept.
    pub fn of_nodes(mut scene: Scene, source: &Source) -> Result<Self, Error> {
        Ok(Self { objects: hierarchy::choose_object(&mut scene, source)?, scene, dialect: None })
    }
}

impl Loaded {
    /// Whether the format has z up, so that the scene has been turned to stand.
    pub fn was_z_up(&self) -> bool {
        matches!(self.format, "stl" | "3mf" | "3ds" | "spotlight")
    }
}

/// Reads a model in any format.
///
/// `name` is used in messages, and its extension is a hint: the content decides if the extension is absent or wrong.
pub fn read_model(name: &str, bytes: &[u8], files: &dyn Resolver, options: &ReadOptions) -> Result<Loaded, Error> {
    options.limits.check_file(name, bytes.len() as u64)?;
    check_fetched(name, bytes)?;
    let mut archive = Archive::is_one(bytes).then(|| Archive::open(name, bytes, options.limits)).transpose()?;
    let is_rom = archive.as_ref().map_or(mathbox::is_chip(name), mathbox::is_set);
    let is_package = archive.as_ref().and_then(three_mf::root_part).is_some();
    if let Some(archive) = archive.as_mut().filter(|_| !is_rom && !is_package) {
        return read_packed(name, archive, options);
    }
    let is_linked = options.load_address.is_some() || options.header_offset.is_some();
    let format = match (is_rom, is_linked) {
        (true, _) => &MATHBOX,
        (_, true) => &LINKED_N3D,
        _ if is_package => &THREE_MF,
        _ if stl::is_binary(bytes) => &STL,
        _ => identify(name, bytes)?,
    };
    let mut warnings = Warnings::default();
    let Model { scene, dialect, objects } = (format.read)(&Source { name, bytes, files, options }, &mut warnings)?;
    if scene.polygon_count() == 0 {
        let hint = warnings.into_messages().first().map_or(String::new(), |first| format!(" ({first})"));
        return Err(Error::new(name, format_args!("no geometry: the file has no polygons, lines or points{hint}")));
    }
    if !scene.meshes.iter().flat_map(|mesh| &mesh.positions).any(|position| position.is_finite()) {
        return Err(Error::new(name, "no geometry: every vertex is infinite, too large or not a number"));
    }
    options.limits.check_triangles(name, scene.triangle_count())?;
    options.limits.check_parts(name, scene.part_count())?;
    Ok(Loaded { scene, format: format.name, dialect, objects, warnings: warnings.into_messages() })
}

/// Reads the model in a zip that is nearest to its top, or of several the one in the earliest format.
fn read_packed(name: &str, archive: &mut Archive, options: &ReadOptions) -> Result<Loaded, Error> {
    let rank = |path: &str| {
        Some((path.matches('/').count(), FORMATS.iter().position(|it| it.extensions.contains(&&*extension(path)))?))
    };
    let ranked = archive.members.iter().enumerate().filter_map(|(index, member)| Some((rank(&member.path)?, index)));
    let (_, index) = ranked.min().ok_or_else(|| Error::new(name, "the zip holds no model"))?;
    let path = archive.members[index].path.clone();
    let (name, bytes) = (format!("{name}/{path}"), archive.unpack(&archive.members[index])?);
    if Archive::is_one(&bytes) && three_mf::root_part(&Archive::open(&name, &bytes, options.limits)?).is_none() {
        return Err(Error::new(&name, "this is a zip inside a zip; unpack it"));
    }
    archive.home = path[..path.len() - file_name(&path).len()].to_owned();
    read_model(&name, &bytes, archive, options)
}

/// The extensions of the formats that [`read_model`] knows, in lower case.
pub fn readable_model_extensions() -> Vec<&'static str> {
    FORMATS.iter().flat_map(|format| format.extensions).copied().collect()
}

fn identify(name: &str, bytes: &[u8]) -> Result<&'static Format, Error> {
    if bytes.is_empty() {
        return Err(Error::new(name, "the file is empty"));
    }
    let head = &bytes[..bytes.len().min(SNIFFED_BYTES)];
    let extension = extension(name);
    let named = FORMATS.iter().find(|format| format.extensions.contains(&&*extension));
    let flat = (mathbox::is_flat_image(bytes) && (named.is_none() || extension == "bin")).then_some(&MATHBOX);
    // If nothing recognises the content, the extension's reader is best placed to say what is wrong with it.
    named.into_iter().chain(FORMATS).find(|format| (format.sniff)(head)).or(flat).or(named).ok_or_else(|| {
        let known = readable_model_extensions().join(", ");
        Error::new(name, format_args!("not a model in a format that can be read ({known})"))
    })
}

impl Source<'_> {
    /// Refuses a choice of object that is not among `names`.
    pub fn check_object(&self, names: &[String]) -> Result<(), Error> {
        const MOST_LISTED: usize = 40;
        let Some(wanted) = self.options.object.as_ref().filter(|wanted| !names.contains(wanted)) else {
            return Ok(());
        };
        let listed = names.iter().take(MOST_LISTED).map(quoted).collect::<Vec<_>>().join(", ");
        let choices = match names.len() {
            0 => "the file names none".to_owned(),
            1..=MOST_LISTED => format!("the file has {listed}"),
            count => format!("the file has {listed} and {} more", count - MOST_LISTED),
        };
        Err(Error::new(self.name, format_args!("no object is named {}; {choices}", quoted(wanted))))
    }
}
