//! Lists a batch's inputs and names the output of each, before any is read, so that no output overwrites another file
//! of the same batch.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::OsString;
use std::fs::DirEntry;
use std::io;
use std::path::{Path, PathBuf};

use rastrum_formats::chip_in;

use crate::failure::Failure;

pub struct Plan {
    pub items: Vec<Item>,
    /// Whether the output holds `{name}`, and so is a different file for each input.
    pub is_pattern: bool,
}

/// One input and its output.
pub struct Item {
    pub input: PathBuf,
    pub output: PathBuf,
    /// What `{name}` stands for: the input without its extension, relative to the folder that was named.
    name: PathBuf,
    /// The input's size, or zero if that is unknown.
    pub file_bytes: u64,
    /// The error to report in place of working on this input.
    pub refusal: Option<String>,
}

/// Why a path may not be used as an output.
enum Claim {
    Input,
    OutputOf(PathBuf),
}

impl Item {
    fn new(input: PathBuf, name: &Path) -> Self {
        let demo_name = name.to_str().and_then(|name| name.strip_prefix("demo:"));
        let name = demo_name.map_or(name, Path::new).with_extension("");
        let file_bytes = input.metadata().map_or(0, |metadata| metadata.len());
        Self { input, output: PathBuf::new(), name, file_bytes, refusal: None }
    }

    /// Replaces `{name}` and `{ext}` in `pattern` with this input's.
    pub fn expand(&self, pattern: &Path) -> PathBuf {
        let Some(pattern) = pattern.to_str() else { return pattern.into() };
        let extension = self.input.extension().unwrap_or_default();
        let mut parts = Vec::new();
        for between_names in pattern.split("{name}") {
            let between_extensions: Vec<_> = between_names.split("{ext}").map(OsString::from).collect();
            parts.push(between_extensions.join(extension));
        }
        parts.join(self.name.as_os_str()).into()
    }
}

impl Plan {
    /// `inputs` are expanded as [`list_items`] says.
    pub fn new(inputs: &[PathBuf], pattern: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Self, Failure> {
        let items = list_items(inputs, is_wanted)?;
        let is_pattern = has_name_field(pattern);
        if items.len() > 1 && !is_pattern {
            return Err(Failure::Usage(format!(
                "there are {} inputs and one output; put {{name}} in it, as in 'out/{{name}}.png'",
                items.len()
            )));
        }
        let mut plan = Self { items, is_pattern };
        plan.assign_outputs(pattern);
        Ok(plan)
    }

    /// Names each item's output, and refuses the items whose output is an input or an earlier item's output.
    fn assign_outputs(&mut self, pattern: &Path) {
        let mut claims = HashMap::new();
        for item in &self.items {
            if self.is_pattern || is_same_file(&item.input, pattern) {
                claims.insert(identity(&item.input), Claim::Input);
            }
        }
        for item in &mut self.items {
            item.output = item.expand(pattern);
            match claims.entry(identity(&item.output)) {
                Entry::Vacant(unclaimed) => _ = unclaimed.insert(Claim::OutputOf(item.input.clone())),
                Entry::Occupied(_) if item.refusal.is_some() => {}
                Entry::Occupied(claim) => item.refusal = Some(describe_clash(item, claim.get())),
            }
        }
    }
}

/// A folder among `inputs` stands for each file under it that `is_wanted`, unless it is a set of ROM chips.
pub fn list_items(inputs: &[PathBuf], is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<Item>, Failure> {
    let mut items = Vec::new();
    for input in inputs {
        if !input.is_dir() || chip_in(input).is_some() {
            items.push(Item::new(input.clone(), Path::new(input.file_name().unwrap_or_default())));
            continue;
        }
        let count_before = items.len();
        walk(input, Path::new(""), &is_wanted, &mut items);
        if items.len() == count_before {
            return Err(Failure::in_file(input, "this folder holds no file that can be read"));
        }
    }
    Ok(items)
}

/// Whether `pattern` holds `{name}`.
pub fn has_name_field(pattern: &Path) -> bool {
    pattern.to_string_lossy().contains("{name}")
}

fn describe_clash(item: &Item, claim: &Claim) -> String {
    let input = item.input.display();
    let output = item.output.display();
    match claim {
        Claim::Input => format!("{input}: its output, {output}, is one of the inputs"),
        Claim::OutputOf(other) => format!(
            "{input}: {output} is also the output of {}; tell them apart with {{ext}}, or by naming their folder",
            other.display()
        ),
    }
}

/// A key that is equal for two paths to one file. Case is folded, as some file systems do.
fn identity(path: &Path) -> String {
    let absolute = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_default();
    absolute.to_string_lossy().to_lowercase()
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    input.is_file() && input.canonicalize().ok() == output.canonicalize().ok()
}

/// Adds the wanted files under `root/subfolder` in order of name. It passes over hidden entries, and links to folders,
/// which could form a cycle.
fn walk(root: &Path, subfolder: &Path, is_wanted: &impl Fn(&Path) -> bool, items: &mut Vec<Item>) {
    let folder = root.join(subfolder);
    let entries = match sorted_entries(&folder) {
        Ok(entries) => entries,
        Err(error) => {
            let refusal = Some(format!("{}: {error}", folder.display()));
            items.push(Item { refusal, ..Item::new(folder, subfolder) });
            return;
        }
    };
    for entry in entries {
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        let name = subfolder.join(entry.file_name());
        if entry.file_type().is_ok_and(|file_type| file_type.is_dir()) {
            walk(root, &name, is_wanted, items);
        } else if is_wanted(&name) && entry.path().is_file() {
            items.push(Item::new(entry.path(), &name));
        }
    }
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<DirEntry>> {
    let mut entries = folder.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(DirEntry::file_name);
    Ok(entries)
}
