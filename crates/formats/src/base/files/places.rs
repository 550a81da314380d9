//! Where to look for a file that a model names. Models are moved away from their authors' folders, so the path that one
//! gives is only the first guess.

use super::code_page::spellings;
use super::path::{SEPARATORS, file_name};

/// Where exporters, asset stores and simulators keep a model's textures.
const TEXTURE_FOLDERS: [&str; 9] =
    ["textures", "texture", "tex", "maps", "images", "img", "materials", "materials/textures", "sourceimages"];
/// The most folders that are kept from the end of an author's path.
const MAX_KEPT_FOLDERS: usize = 3;
/// No file system has a longer path, so nothing is guessed from one.
const MAX_PATH_BYTES: usize = 4096;

/// The paths from the model's folder at which the file called `name` may be, the likeliest first.
pub(super) fn places(name: &str) -> impl Iterator<Item = String> {
    let spellings = if name.len() <= MAX_PATH_BYTES { spellings(name) } else { Vec::new() };
    let bare_names: Vec<_> = spellings.iter().map(|name| file_name(name).to_owned()).collect();
    let further = spellings.clone().into_iter().flat_map(|name| in_other_folders(&name));
    spellings.into_iter().chain(bare_names).chain(further)
}

/// The end of the author's path and then the usual folders, beside the model and then one level up.
fn in_other_folders(name: &str) -> Vec<String> {
    let mut beside = Vec::new();
    for (separator, _) in name.rmatch_indices(SEPARATORS).skip(1).take(MAX_KEPT_FOLDERS) {
        beside.push(name[separator + 1..].to_owned());
    }
    beside.reverse();
    for folder in TEXTURE_FOLDERS {
        beside.push(format!("{folder}/{}", file_name(name)));
    }
    let above: Vec<_> = beside.iter().map(|path| format!("../{path}")).collect();
    [beside, above].concat()
}
