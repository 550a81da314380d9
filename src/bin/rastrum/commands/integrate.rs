//! `rastrum integrate`: thumbnails in file managers, completions in shells, and manual pages.

use std::io;
use std::path::{Path, PathBuf};

use clap_complete::Shell;
use rastrum_formats::{MimeType, model_mime_types};

use crate::console;
use crate::failure::Failure;
use crate::output::file::write_file;

/// Where each shell looks for completions, under `share`.
const COMPLETION_PATHS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/rastrum"),
    (Shell::Zsh, "zsh/site-functions/_rastrum"),
    (Shell::Fish, "fish/vendor_completions.d/rastrum.fish"),
];

/// Below the usual 50, so that any other type's signature wins.
const MAGIC_PRIORITY: u32 = 30;

#[derive(clap::Args)]
pub struct Args {
    /// The files go under its `share` folder; try ~/.local or /usr/local
    prefix: PathBuf,
}

/// A file to install.
struct SharedFile {
    /// Relative to `share`.
    path: String,
    contents: Vec<u8>,
}

pub fn run(args: &Args, program: clap::Command, executable: &Path) -> Result<(), Failure> {
    let share = args.prefix.join("share");
    for file in generate_files(program, executable)? {
        let path = share.join(file.path);
        install(&path, &file.contents)?;
        console::print(format!("{}\n", path.display()).as_bytes())?;
    }
    console::tell(format_args!("now run: update-mime-database {}", share.join("mime").display()));
    Ok(())
}

fn generate_files(mut program: clap::Command, executable: &Path) -> io::Result<Vec<SharedFile>> {
    let mut files = vec![
        SharedFile { path: "thumbnailers/rastrum.thumbnailer".into(), contents: thumbnailer_entry(executable).into() },
        SharedFile { path: "mime/packages/rastrum.xml".into(), contents: mime_package().into() },
    ];
    for (shell, path) in COMPLETION_PATHS {
        let mut contents = Vec::new();
        clap_complete::generate(shell, &mut program, "rastrum", &mut contents);
        files.push(SharedFile { path: path.into(), contents });
    }
    let subcommands = program.get_subcommands().filter(|command| command.get_name() != "help");
    for command in subcommands.chain([&program]) {
        let manual = clap_mangen::Man::new(command.clone());
        let mut contents = Vec::new();
        manual.render(&mut contents)?;
        files.push(SharedFile { path: format!("man/man1/{}", manual.get_filename()), contents });
    }
    Ok(files)
}

fn install(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    if let Some(folder) = path.parent() {
        std::fs::create_dir_all(folder).map_err(|error| Failure::unwritable(path, &error))?;
    }
    write_file(path, |out| out.write_all(contents))
}

/// Tells file managers to run this very program for thumbnails of models. The name that they give the picture need not
/// have an extension.
fn thumbnailer_entry(executable: &Path) -> String {
    let types: String = model_mime_types().map(|mime_type| format!("{};", mime_type.name)).collect();
    let program = executable.to_string_lossy();
    let arguments = "render %i -o %o --thumbnail --format png --size %s --background transparent";
    format!(
        "[Thumbnailer Entry]\nTryExec={}\nExec={} {arguments}\nMimeType={types}\n",
        escape_value(&program),
        escape_value(&quote_argument(&program))
    )
}

/// Makes `text` one argument of an `Exec` key, by the Desktop Entry Specification.
fn quote_argument(text: &str) -> String {
    let escaped =
        ['\\', '"', '`', '$'].iter().fold(text.to_owned(), |text, &mark| text.replace(mark, &format!("\\{mark}")));
    format!("\"{}\"", escaped.replace('%', "%%"))
}

/// Makes `text` the value of a key, by the same specification.
fn escape_value(text: &str) -> String {
    text.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r").replace('\t', r"\t")
}

/// Defines the models' MIME types that freedesktop.org's shared database lacks.
fn mime_package() -> String {
    let entries: String = model_mime_types().filter_map(mime_entry).collect();
    format!(
        "<?xml version=\"1.0\"?>\n\
         <mime-info xmlns=\"http://www.freedesktop.org/standards/shared-mime-info\">\n{entries}</mime-info>\n"
    )
}

fn mime_entry(mime_type: &MimeType) -> Option<String> {
    let MimeType { name, description, extensions, signatures, signature_reach } = mime_type;
    let mut rules: String = extensions.iter().map(|extension| format!("<glob pattern=\"*.{extension}\"/>")).collect();
    if !signatures.is_empty() {
        let as_match = |signature: &&str| {
            format!("<match type=\"string\" offset=\"0:{signature_reach}\" value=\"{}\"/>", signature.escape_default())
        };
        let matches: String = signatures.iter().map(as_match).collect();
        rules += &format!("<magic priority=\"{MAGIC_PRIORITY}\">{matches}</magic>");
    }
    Some(format!("  <mime-type type=\"{name}\"><comment>{}</comment>{rules}</mime-type>\n", (*description)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_programs_path_is_escaped() {
        let entry = thumbnailer_entry(Path::new(r#"/a b/100%/$x"y\z"#));
        assert!(entry.contains(r#"TryExec=/a b/100%/$x"y\\z"#), "{entry}");
        assert!(entry.contains(r#"Exec="/a b/100%%/\\$x\\"y\\\\z" render"#), "{entry}");
    }
}
