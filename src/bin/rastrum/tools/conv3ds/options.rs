//! 3DSCONV's command line. Options come before the model, and some are known by their first letters.

use std::path::PathBuf;

use rastrum_formats::jaguar::Syntax;

pub(super) const USAGE: &str = "\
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

/// The rate that the original gives every animation, in 256ths of a frame for each 300th of a second.
const ANIMATION_RATE: u16 = 2;

pub(super) struct Options {
    pub input: PathBuf,
    output: Option<PathBuf>,
    pub syntax: Syntax,
    label: Option<String>,
    /// The factor on all coordinates.
    pub scale: f64,
    /// Join pairs of triangles into quads.
    pub makes_quads: bool,
    /// Keep each mesh as an object of its own, rather than joining them all.
    pub is_multi_object: bool,
    c_labels: Option<bool>,
    /// Include the library's header file.
    pub has_header: bool,
    pub in_data_segment: bool,
    pub is_verbose: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            input: PathBuf::new(),
            output: None,
            syntax: Syntax::N3d,
            label: None,
            scale: 1.0,
            makes_quads: true,
            is_multi_object: false,
            c_labels: None,
            has_header: true,
            in_data_segment: true,
            is_verbose: false,
        }
    }
}

impl Options {
    pub fn parse(arguments: &[String]) -> Result<Self, String> {
        let mut options = Self::default();
        let mut arguments = arguments.iter().map(String::as_str).peekable();
        while let Some(option) = arguments.next_if(|argument| argument.starts_with('-')) {
            let mut value = || arguments.next().ok_or_else(|| format!("{option} needs a value"));
            match option {
                "-o" => options.output = Some(value()?.into()),
                "-l" => options.label = Some(value()?.to_owned()),
                "-scale" => options.scale = parse_scale(value()?)?,
                "-f" => options.syntax = parse_syntax(value()?)?,
                "-textseg" => options.in_data_segment = false,
                _ if option.starts_with("-tri") => options.makes_quads = false,
                _ if option.starts_with("-multi") => options.is_multi_object = true,
                _ if option.starts_with("-clab") => options.c_labels = Some(true),
                _ if option.starts_with("-nocla") => options.c_labels = Some(false),
                _ if option.starts_with("-nohea") => options.has_header = false,
                _ if option.starts_with("-v") => options.is_verbose = true,
                _ => return Err(format!("there is no option {option}")),
            }
        }
        let [input] = arguments.collect::<Vec<_>>()[..] else {
            return Err("name one model, after the options".to_owned());
        };
        options.input = input.into();
        options.is_multi_object |= options.is_animated();
        Ok(options)
    }

    pub fn is_animated(&self) -> bool {
        matches!(self.syntax, Syntax::Animated { .. })
    }

    /// Whether labels begin with an underscore. By default they do, except in the old format.
    pub fn has_c_labels(&self) -> bool {
        self.c_labels.unwrap_or(self.syntax != Syntax::Old)
    }

    /// The model's label, before `data`: the text of `-l` untouched, or else made from the input's name.
    pub fn base_label(&self) -> String {
        let file_name = self.input.file_name().unwrap_or_default().to_string_lossy();
        self.label.clone().unwrap_or_else(|| self.syntax.label(self.has_c_labels(), &file_name))
    }

    pub fn output_path(&self) -> PathBuf {
        let extension = match self.syntax {
            Syntax::N3d => "n3d",
            Syntax::Animated { .. } => "a3d",
            Syntax::Old => "j3d",
            Syntax::C | Syntax::CFloat => "c",
        };
        self.output.clone().unwrap_or_else(|| self.input.with_extension(extension))
    }
}

fn parse_scale(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(scale) if scale.is_normal() => Ok(scale),
        _ => Err("-scale needs a number".to_owned()),
    }
}

fn parse_syntax(name: &str) -> Result<Syntax, String> {
    match name {
        "new" | "n3d" => Ok(Syntax::N3d),
        "anim" | "a3d" => Ok(Syntax::Animated { rate: ANIMATION_RATE }),
        "old" | "j3d" => Ok(Syntax::Old),
        "c" | "c3d" => Ok(Syntax::C),
        "cf" | "cfloat" => Ok(Syntax::CFloat),
        _ => Err(format!("there is no format {name}")),
    }
}
