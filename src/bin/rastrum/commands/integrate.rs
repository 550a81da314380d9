//! `rastrum integrate`: thumbnails in file managers, completions in shells, and manual pages.

use std::path::PathBuf;

use clap_complete::Shell;
use rastrum_formats::replace_file;

use crate::console;
use crate::failure::Failure;

/// Each type of file, what it is, and its extensions.
const TYPES: &[(&str, &str, &str)] = &[
    ("model/gltf-binary", "glTF model", "glb"),
    ("model/gltf+json", "glTF model", "gltf"),
    ("model/obj", "OBJ model", "obj"),
    ("model/stl", "STL model", "stl"),
    ("model/3mf", "3MF model", "3mf"),
    ("model/x-ply", "PLY model", "ply"),
    ("image/x-3ds", "3D Studio scene", "3ds"),
    ("model/x-plg", "PLG model", "plg plx"),
    ("model/x-rend386-world", "REND386 world", "wld"),
    ("model/x-jaguar-n3d", "Jaguar model", "n3d a3d"),
    ("model/x-descent-level", "Descent level", "rdl rl2"),
];

#[derive(clap::Args)]
pub struct Args {
    /// The files go under its `share` folder; try ~/.local or /usr/local
    prefix: PathBuf,
}

pub fn run(Args { prefix }: &Args, mut program: clap::Command) -> Result<(), Failure> {
    let mut files = vec![
        ("thumbnailers/rastrum.thumbnailer".to_owned(), thumbnailer()?.into_bytes()),
        ("mime/packages/rastrum.xml".into(), mime_types().into_bytes()),
    ];
    let shells = [
        (Shell::Bash, "bash-completion/completions/rastrum"),
        (Shell::Zsh, "zsh/site-functions/_rastrum"),
        (Shell::Fish, "fish/vendor_completions.d/rastrum.fish"),
    ];
    for (shell, name) in shells {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut program, "rastrum", &mut script);
        files.push((name.into(), script));
    }
    for command in program.get_subcommands().filter(|command| command.get_name() != "help").chain([&program]) {
        let (manual, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
        manual.render(&mut page)?;
        files.push((format!("man/man1/{}", manual.get_filename()), page));
    }
    for (name, bytes) in files {
        let path = prefix.join("share").join(name);
        let written = path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| replace_file(&path, |out| out.write_all(&bytes)));
        written.map_err(|error| Failure::unwritable(&path, &error))?;
        console::print(format!("{}\n", path.display()).as_bytes())?;
    }
    console::tell(format_args!("now run: update-mime-database {}", prefix.join("share/mime").display()));
    Ok(())
}

fn thumbnailer() -> Result<String, Failure> {
    let (program, types) =
        (std::env::current_exe()?, TYPES.iter().map(|row| format!("{};", row.0)).collect::<String>());
    let program = program.display();
    Ok(format!(
        "[Thumbnailer Entry]\nTryExec={program}\n\
         Exec=\"{program}\" render %i -o %o --size %sx%s --background transparent\nMimeType={types}\n"
    ))
}

fn mime_types() -> String {
    let entry = |(name, what, extensions): &(&str, &str, &str)| {
        let globs: String =
            extensions.split(' ').map(|extension| format!("<glob pattern=\"*.{extension}\"/>")).collect();
        format!("  <mime-type type=\"{name}\"><comment>{what}</comment>{globs}</mime-type>\n")
    };
    let entries: String = TYPES.iter().map(entry).collect();
    format!(
        "<?xml version=\"1.0\"?>\n\
         <mime-info xmlns=\"http://www.freedesktop.org/standards/shared-mime-info\">\n{entries}</mime-info>\n"
    )
}
