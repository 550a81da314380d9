//! Which inputs there are, and the output of each.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rastrum_formats::chip_in;

use crate::failure::Failure;

pub struct Plan {
    pub items: Vec<Item>,
    /// Whether outputs take their names from inputs.
    pub is_pattern: bool,
}

pub struct Item {
    pub input: PathBuf,
    pub output: PathBuf,
    /// What `{name}` stands for: the input without its extension, from the folder that was named.
    name: PathBuf,
    pub bytes: u64,
    /// Why it must not be done.
    pub refusal: Option<String>,
}

impl Item {
    fn new(input: PathBuf, name: &Path) -> Self {
        let name = name.to_str().and_then(|name| name.strip_prefix("demo:")).map_or(name, Path::new).with_extension("");
        Self {
            bytes: input.metadata().map_or(0, |metadata| metadata.len()),
            input,
            name,
            output: PathBuf::new(),
            refusal: None,
        }
    }

    /// `pattern` with this input's `{name}` and `{ext}`.
    pub fn fill(&self, pattern: &Path) -> PathBuf {
        let Some(pattern) = pattern.to_str() else { return pattern.into() };
        let join = |parts: Vec<OsString>, filling: &std::ffi::OsStr| parts.join(filling);
        let with_extension = |part: &str| {
            join(part.split("{ext}").map(OsString::from).collect(), self.input.extension().unwrap_or_default())
        };
        join(pattern.split("{name}").map(with_extension).collect(), self.name.as_os_str()).into()
    }
}

impl Plan {
    /// A folder stands for all the files under it that are `wanted`.
    pub fn new(inputs: &[PathBuf], pattern: &Path, wanted: impl Fn(&Path) -> bool) -> Result<Self, Failure> {
        let (mut items, is_pattern) = (Vec::new(), pattern.to_string_lossy().contains("{name}"));
        for input in inputs {
            if !input.is_dir() || chip_in(input).is_some() {
                items.push(Item::new(input.clone(), Path::new(input.file_name().unwrap_or_default())));
                continue;
            }
            let before = items.len();
            walk(input, Path::new(""), &wanted, &mut items);
            if items.len() == before {
                return Err(Failure::Run(format!("{}: this folder holds no file that can be read", input.display())));
            }
        }
        if items.len() > 1 && !is_pattern {
            return Err(Failure::Usage(format!(
                "there are {} inputs and one output; put {{name}} in it, as in 'out/{{name}}.png'",
                items.len()
            )));
        }

        // Case is folded, as some file systems do.
        let identity = |path: &Path| {
            path.canonicalize()
                .or_else(|_| std::path::absolute(path))
                .unwrap_or_default()
                .to_string_lossy()
                .to_lowercase()
        };
        let mut owners: HashMap<_, _> = items
            .iter()
            .filter(|item| is_pattern || is_same_file(&item.input, pattern))
            .map(|item| (identity(&item.input), None))
            .collect();
        for item in &mut items {
            item.output = item.fill(pattern);
            let (input, output) = (item.input.display(), item.output.display());
            let owner = owners.get(&identity(&item.output));
            item.refusal = item.refusal.take().or(owner.map(|owner| match owner {
                Some(other) => format!(
                    "{input}: {output} is also the output of {other}; \
                     tell them apart with {{ext}}, or by naming their folder"
                ),
                None => format!("{input}: its output, {output}, is one of the inputs"),
            }));
            owners.entry(identity(&item.output)).or_insert(Some(input.to_string()));
        }
        Ok(Self { items, is_pattern })
    }
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    input.is_file() && input.canonicalize().ok() == output.canonicalize().ok()
}

/// Hidden entries are passed over, and so are links to folders, which could go round for ever.
fn walk(root: &Path, within: &Path, wanted: &impl Fn(&Path) -> bool, items: &mut Vec<Item>) {
    let folder = root.join(within);
    let mut entries = match folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>) {
        Ok(entries) => entries,
        Err(error) => {
            return items
                .push(Item { refusal: Some(format!("{}: {error}", folder.display())), ..Item::new(folder, within) });
        }
    };
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        let name = within.join(entry.file_name());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(root, &name, wanted, items);
        } else if wanted(&name) && entry.path().is_file() {
            items.push(Item::new(entry.path(), &name));
        }
    }
}
