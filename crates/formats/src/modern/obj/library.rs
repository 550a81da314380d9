//! Finding the MTL definitions that an OBJ file uses.

use std::collections::{HashMap, HashSet};

use super::map::Map;
use super::mtl::{self, Definition};
use super::outline::Outline;
use crate::base::error::{Error, quoted};
use crate::base::files::{file_stem, normalized};
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// A material that some element uses.
#[derive(Clone)]
pub(super) struct Used<'a> {
    /// Empty for elements that come before any `usemtl`.
    pub name: &'a str,
    /// `None` if no library has it.
    pub definition: Option<Box<Definition>>,
}

impl Used<'_> {
    pub fn maps(&self) -> impl Iterator<Item = &Map> {
        self.definition.iter().flat_map(|definition| definition.maps.values())
    }
}

/// Looks up each of [`Outline::materials`].
pub(super) fn look_up<'a>(source: &Source, outline: &Outline<'a>, warnings: &mut Warnings) -> Vec<Used<'a>> {
    let mut libraries = Libraries { source, warnings, definitions: HashMap::new(), paths_read: HashSet::new() };
    if outline.materials.iter().any(Option::is_some) {
        libraries.read_all(&outline.libraries);
    }
    let mut used = Vec::new();
    for &name in &outline.materials {
        let definition = name.and_then(|name| libraries.definitions.remove(name)).map(Box::new);
        used.push(Used { name: name.unwrap_or_default(), definition });
    }
    used
}

/// The libraries that have been read so far.
struct Libraries<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    definitions: HashMap<String, Definition>,
    /// Normalised, so that no library is read twice.
    paths_read: HashSet<String>,
}

impl Libraries<'_> {
    /// Reads what the `mtllib` `statements` name. If none of it is found, tries the model's own name.
    fn read_all(&mut self, statements: &[&str]) {
        for statement in statements {
            for error in self.read_statement(statement.trim_matches('"')) {
                self.warnings.add(self.source.name, &format!("material library {error}"));
            }
        }
        // Files are often renamed in pairs, which leaves the old name inside.
        let namesake = format!("{}.mtl", file_stem(self.source.name));
        if self.paths_read.is_empty() && self.read(&namesake).is_ok() {
            self.warnings.add(self.source.name, &format!("took the materials from {}", quoted(namesake)));
        }
    }

    /// Reads what one `mtllib` names, and returns the failures. Blanks should separate several names, but more often
    /// they are part of one, so that is tried first.
    fn read_statement(&mut self, statement: &str) -> Vec<Error> {
        let Err(error) = self.read(statement) else { return Vec::new() };
        if statement.contains([' ', '\t']) {
            let outcomes: Vec<_> = statement.split_whitespace().map(|path| self.read(path.trim_matches('"'))).collect();
            if outcomes.iter().any(Result::is_ok) {
                return outcomes.into_iter().filter_map(Result::err).collect();
            }
        }
        vec![error]
    }

    fn read(&mut self, path: &str) -> Result<(), Error> {
        let key = normalized(path);
        if !self.paths_read.contains(&key) {
            mtl::parse(path, &self.source.files.read(path)?, &mut self.definitions, self.warnings);
            self.paths_read.insert(key);
        }
        Ok(())
    }
}
