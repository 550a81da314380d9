//! 3DSCONV 1.5: a model to the source of the Jaguar's 3D library.

mod animation;
mod lightwave;
mod studio;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use glam::{DAffine3, DVec3};
use rastrum_formats::jaguar::{Draft, Listing, Syntax, nearest_width, width_code};
use rastrum_formats::{Folder, Limits, ReadOptions, Sources, read_file, read_model};

use super::{Companions, Stop, save};
use crate::console;

const USAGE: &str = "\
usage: 3dsconv [options] model
  -o FILE          the output; default: the model's name with the format's extension
  -f FORMAT        new or n3d (default), anim or a3d, old or j3d, c or c3d, cf or cfloat
  -l LABEL         the model's label, to which `data` is added
  -scale FACTOR    multiply all coordinates
  -triangles       do not join triangles into quads
  -multiobj        one object for each mesh
  -clabels, -noclabels    whether labels begin with _
  -noheader        leave out the .include and the .data line
  -textseg         leave out the .data line
  -verbose         say what is done
The model is a .3ds, .prj, .lw or .lwob file, or any other that rastrum reads.";

/// The rate that the original gives every animation.
const RATE: u16 = 2;

struct Options {
    input: PathBuf,
    output: Option<PathBuf>,
    syntax: Syntax,
    label: Option<String>,
    scale: f64,
    makes_quads: bool,
    has_parts: bool,
    has_c_labels: Option<bool>,
    has_header: bool,
    is_data: bool,
    is_verbose: bool,
}

impl Options {
    fn parse(words: &[String]) -> Result<Self, String> {
        let mut options = Self {
            input: PathBuf::new(),
            output: None,
            syntax: Syntax::New,
            label: None,
            scale: 1.0,
            makes_quads: true,
            has_parts: false,
            has_c_labels: None,
            has_header: true,
            is_data: true,
            is_verbose: false,
        };
        let mut words = words.iter().peekable();
        while let Some(option) = words.next_if(|word| word.starts_with('-')) {
            let mut value = || words.next().ok_or(format!("{option} needs a value"));
            match &**option {
                "-o" => options.output = Some(value()?.into()),
                "-l" => options.label = Some(value()?.clone()),
                "-scale" => {
                    options.scale =
                        value()?.parse::<f64>().ok().filter(|scale| scale.is_normal()).ok_or("-scale needs a number")?
                }
                "-f" => {
                    options.syntax = match &**value()? {
                        "new" | "n3d" => Syntax::New,
                        "anim" | "a3d" => Syntax::Animated(RATE),
                        "old" | "j3d" => Syntax::Old,
                        "c" | "c3d" => Syntax::C,
                        "cf" | "cfloat" => Syntax::CFloat,
                        other => return Err(format!("there is no format {other}")),
                    }
                }
                "-textseg" => options.is_data = false,
                _ if option.starts_with("-tri") => options.makes_quads = false,
                _ if option.starts_with("-multi") => options.has_parts = true,
                _ if option.starts_with("-clab") => options.has_c_labels = Some(true),
                _ if option.starts_with("-nocla") => options.has_c_labels = Some(false),
                _ if option.starts_with("-nohea") => options.has_header = false,
                _ if option.starts_with("-v") => options.is_verbose = true,
                _ => return Err(format!("there is no option {option}")),
            }
        }
        options.has_parts |= options.is_animated();
        options.input =
            words.next().filter(|_| words.next().is_none()).ok_or("name one model, after the options")?.into();
        Ok(options)
    }

    fn is_animated(&self) -> bool {
        self.syntax == Syntax::Animated(RATE)
    }

    fn extension(&self) -> &'static str {
        match self.syntax {
            Syntax::New => "n3d",
            Syntax::Animated(_) => "a3d",
            Syntax::Old => "j3d",
            Syntax::C | Syntax::CFloat => "c",
        }
    }
}

pub(super) fn run(words: &[String]) -> Result<(), Stop> {
    let options = Options::parse(words).map_err(|cause| {
        USAGE.lines().for_each(console::tell);
        Stop(1, cause)
    })?;
    let Options { input, syntax, has_header, is_data, .. } = &options;
    let output = options.output.clone().unwrap_or_else(|| input.with_extension(options.extension()));
    if output == *input {
        return Err(Stop(1, format!("{}: the output would replace the model; name another with -o", input.display())));
    }
    let has_c_labels = options.has_c_labels.unwrap_or(*syntax != Syntax::Old);
    let own_label = || syntax.label(has_c_labels, &input.file_name().unwrap_or_default().to_string_lossy());
    let base = &options.label.clone().unwrap_or_else(own_label);

    let (mut draft, textures, sources) = read(&options, &output)?;
    if !options.has_parts && draft.parts[0].name.is_empty() {
        draft.parts[0].name = base.chars().skip(has_c_labels.into()).collect();
    }
    for part in &mut draft.parts {
        part.weld();
        part.smooth();
        if options.makes_quads {
            part.pair_triangles(false);
        }
        if options.is_verbose {
            console::tell(format_args!("{}: {} points, {} faces", part.name, part.points.len(), part.faces.len()));
        }
    }
    let listing =
        Listing { draft: &draft, syntax: *syntax, base, has_c_labels, has_header: *has_header, is_data: *is_data };
    warn_of_troubles(&listing);
    // Names were read a byte to a character.
    save(
        &output,
        &listing.to_string().chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect::<Vec<_>>(),
        &textures,
        &sources,
    )
}

/// A model of at least one part, the textures to write for it, and the files that it came from. The only part has no
/// name if it is several that were joined.
fn read(options: &Options, output: &Path) -> Result<(Draft, Companions, Sources), Stop> {
    let (path, limits) = (&options.input, Limits::default());
    let bytes = read_file(path, &limits).map_err(|error| Stop(255, error.to_string()))?;
    let (name, folder) = (&path.to_string_lossy(), Folder::new(path, limits));
    let mut textures = Vec::new();
    let draft = match bytes[..] {
        [0x4D, 0x4D, ..] | [0x3D, 0xC2, ..] => studio::read(name, &bytes, &folder, options)?,
        [b'F', b'O', b'R', b'M', _, _, _, _, b'L', b'W', b'O', b'B', ..] => {
            lightwave::read(name, &bytes, options.scale)?
        }
        _ => {
            let loaded = read_model(name, &bytes, &folder, &ReadOptions::default())?;
            loaded.warnings.iter().for_each(console::warn);
            let stem = Syntax::New.label(false, &output.file_name().unwrap_or_default().to_string_lossy());
            let (draft, converted) = Draft::from_scene(
                &loaded.scene,
                &stem,
                DAffine3::from_scale(DVec3::splat(options.scale)),
                options.has_parts,
            );
            textures = converted;
            draft
        }
    };
    if draft.parts.iter().all(|part| part.faces.is_empty()) {
        return Err(Stop(1, format!("{name}: no geometry: the file has no faces")));
    }
    Ok((draft, textures, folder.into_sources()))
}

/// What the original wrote without a word, and which is of no use or does not assemble.
fn warn_of_troubles(listing: &Listing) {
    let Draft { parts, materials, .. } = listing.draft;
    let (mut names, mut maps) = (HashSet::new(), HashSet::new());
    for part in parts {
        let (name, reach) = (&part.name, part.points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max));
        let is_collapsed = |face: &&rastrum_formats::jaguar::DraftFace| {
            face.corners.iter().map(|it| it.0).collect::<HashSet<_>>().len() < 3
        };
        if 2 * part.faces.iter().filter(is_collapsed).count() > part.faces.len() {
            console::warn(format_args!(
                "{name}: most faces weld to a point or a line, as points within a unit are joined; raise -scale"
            ));
        }
        if reach >= 32_767.5 {
            console::warn(format_args!("{name}: a coordinate of {reach:.0} does not fit in 16 bits; lower -scale"));
        }
        if part.faces.len().max(part.points.len()) > 32_767 {
            console::warn(format_args!("{name}: an object holds 32767 faces or points; simplify it, or use -multiobj"));
        }
        if !names.insert(listing.label(name)) {
            console::warn(format_args!(
                "{name}: its label {} collides with another's; rename the mesh before any dot",
                listing.label(name)
            ));
        }
    }
    for map in materials.iter().filter_map(|material| material.map.as_ref()) {
        let (file, [width, height]) = (&map.file, map.size);
        if width_code(width).is_none() {
            console::warn(format_args!(
                "{file}: a width of {width} is illegal; resize the picture to {}x{height}",
                nearest_width(width)
            ));
        }
        if !maps.insert(listing.label(file)) {
            console::warn(format_args!(
                "{file}: its label collides, as two materials share it; merge them, or use `rastrum convert`"
            ));
        }
    }
}
