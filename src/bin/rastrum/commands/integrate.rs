//! `rastrum integrate`: thumbnails in file managers, completions in shells, and manual pages.

use std::path::PathBuf;

use clap_complete::Shell;
use rastrum_formats::{MimeType, model_mime_types, replace_file};

use crate::console;
use crate::failure::Failure;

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
    let types: String = model_mime_types().map(|mime_type| format!("{};", mime_type.name)).collect();
    let program = std::env::current_exe()?;
    let program = program.display();
    Ok(format!(
        "[Thumbnailer Entry]\nTryExec={program}\n\
         Exec=\"{program}\" render %i -o %o --size %sx%s --background transparent\nMimeType={types}\n"
    ))
}

fn mime_types() -> String {
    let entry = |MimeType { name, description, extensions }: &MimeType| {
        let globs: String = extensions.iter().map(|extension| format!("<glob pattern=\"*.{extension}\"/>")).collect();
        format!("  <mime-type type=\"{name}\"><comment>{description}</comment>{globs}</mime-type>\n")
    };
    let entries: String = model_mime_types().map(entry).collect();
    format!(
        "<?xml version=\"1.0\"?>\n\
         <mime-info xmlns=\"http://www.freedesktop.org/standards/shared-mime-info\">\n{entries}</mime-info>\n"
    )
}
