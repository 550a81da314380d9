//! What worlds and figures share: finding their files, and hanging the objects of those from nodes.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DAffine3, DMat3, DVec3};
use rastrum_scene::retro::flythrough::{PaintKey, PaintOrder};
use rastrum_scene::{Content, Node};

use super::build::{Builder, Fitting, Object, right_handed};
use super::syntax::{self, File};
use crate::base::error::Error;
use crate::base::files::{file_name, normalized};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::dialect::Dialect;
use crate::model::hierarchy;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// About the memory that a statement can add to a scene, in bytes.
const STATEMENT_COST: u64 = 512;

/// The words of a statement, taken from the left. Commas part them as blanks do.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == b',';
        let rest = &self.0[self.0.iter().position(|byte| !is_gap(byte))?..];
        let length = rest.iter().position(|byte| is_gap(byte) || *byte == b'=').unwrap_or(rest.len());
        let word;
        (word, self.0) = rest.split_at(length.max(1));
        Some(word)
    }
}

impl Words<'_> {
    /// In lower case; empty if there is none.
    pub fn name(&mut self) -> String {
        self.next().map(text::name).unwrap_or_default().to_lowercase()
    }

    /// `name = value` or `value`, as the name if any and the value.
    pub fn assignment(&mut self) -> (Option<String>, String) {
        let (first, mut ahead) = (self.name(), *self);
        if ahead.next() != Some(b"=") {
            return (None, first);
        }
        *self = ahead;
        (Some(first), self.name())
    }

    /// Takes a word, which may prove not to be a number.
    pub fn number(&mut self) -> Option<f64> {
        self.next().and_then(text::number).filter(|number| number.is_finite())
    }

    pub fn vector(&mut self, default: f64) -> DVec3 {
        DVec3::from_array([(); 3].map(|()| self.number().unwrap_or(default)))
    }

    pub fn paint_order(&mut self) -> Sorting {
        let sort = self.number().unwrap_or(0.0) as u32;
        let key = if sort & 2 == 0 { PaintKey::Farthest } else { PaintKey::Mean };
        Sorting { order: PaintOrder { key, as_unit: sort & 256 != 0 }, is_behind: sort & 1 != 0 }
    }
}

/// What an object's depth-sort number asks for.
#[derive(Clone, Copy)]
pub(super) struct Sorting {
    order: PaintOrder,
    is_behind: bool,
}

impl Sorting {
    pub fn apply_to(self, node: &mut Node) {
        node.sorts_behind = self.is_behind;
        node.extensions.insert(self.order);
    }
}

/// The scene's rotation for a file's angles in degrees, which turn about z, then x, then y.
pub(super) fn rotation(degrees: DVec3) -> DMat3 {
    let [x, y, z] = degrees.to_array().map(f64::to_radians);
    DMat3::from_rotation_y(-y) * DMat3::from_rotation_x(-x) * DMat3::from_rotation_z(z)
}

pub(super) fn placement(degrees: DVec3, position: DVec3) -> DAffine3 {
    DAffine3::from_mat3_translation(rotation(degrees), right_handed(position))
}

/// A scene that is being put together from many files.
pub(super) struct Assembly<'a> {
    pub source: &'a Source<'a>,
    pub warnings: &'a mut Warnings,
    /// Its nodes' parents may come after them until it is finished.
    pub builder: Builder,
    /// What goes before a bare file name.
    pub load_path: String,
    /// Nodes by name, in lower case.
    pub names: HashMap<String, usize>,
    files: HashMap<String, Option<Rc<[u8]>>>,
    models: HashMap<String, Rc<File>>,
    /// What using files again has cost, in bytes. A few small files can name each other without end.
    repeated: u64,
}

impl<'a> Assembly<'a> {
    pub fn new(source: &'a Source<'a>, warnings: &'a mut Warnings) -> Self {
        let (builder, load_path) = (Builder::new(Dialect::Rend386), String::new());
        let (names, files, models) = Default::default();
        Self { source, warnings, builder, load_path, names, files, models, repeated: 0 }
    }

    /// The path of the file called `name`, with `extension` if it has none.
    pub fn path(&self, name: &str, extension: &str) -> String {
        let prefix = if file_name(name) == name { &self.load_path } else { "" };
        let suffix = if file_name(name).contains('.') { "" } else { extension };
        let path = if prefix.is_empty() { format!("{name}{suffix}") } else { format!("{prefix}/{name}{suffix}") };
        normalized(&path)
    }

    /// The file at `path`, or a warning. `is_script` is true if each of its lines may add to the scene.
    pub fn read(&mut self, path: &str, is_script: bool) -> Result<Option<Rc<[u8]>>, Error> {
        if let Some(known) = self.files.get(path) {
            let bytes = known.as_deref().unwrap_or_default();
            let lines = if is_script { text::lines(bytes).count() as u64 } else { 0 };
            self.repeated += 4 * bytes.len() as u64 + (lines + 1) * STATEMENT_COST;
            self.source.options.limits.check_repeats(self.source.name, self.repeated)?;
            return Ok(known.clone());
        }
        // A part of a larger world has paths that start further up, in folders that are not ours to read.
        let mut shorter = path.match_indices('/').map(|(at, _)| &path[at + 1..]);
        let files = self.source.files;
        let found = files.read(path).or_else(|error| shorter.find_map(|path| files.read(path).ok()).ok_or(error));
        let found = found.map(Rc::from).map_err(|error| self.warn(&format!("left out {error}"))).ok();
        self.files.insert(path.to_owned(), found.clone());
        Ok(found)
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.add(self.source.name, cause);
    }

    /// The shapes of the PLG called `name`, or a warning.
    pub fn model(&mut self, name: &str) -> Result<Option<Rc<File>>, Error> {
        let path = self.path(name, ".plg");
        let Some(bytes) = self.read(&path, false)? else { return Ok(None) };
        if !self.models.contains_key(&path) {
            let file = syntax::parse(&path, &text::decode(&bytes), self.warnings)?;
            self.models.insert(path.clone(), Rc::new(file));
        }
        Ok(self.models.get(&path).cloned())
    }

    /// Adds a node, which `handle` then names.
    pub fn add_node(&mut self, handle: Option<String>, node: Node) -> usize {
        let nodes = &mut self.builder.scene.nodes;
        self.names.extend(handle.map(|handle| (handle, nodes.len())));
        nodes.push(node);
        nodes.len() - 1
    }

    /// Puts every object of the PLG called `name` at `node`.
    pub fn fill(&mut self, node: usize, name: &str, fitting: &Fitting, sorting: Sorting) -> Result<(), Error> {
        let Some(file) = self.model(name)? else { return Ok(()) };
        for mut object in Object::all_in(&file.shapes) {
            object.drop_unreachable_versions();
            let content = self.builder.add_object(&object, fitting);
            let owner = &mut self.builder.scene.nodes[node];
            if owner.content == Content::Empty {
                owner.content = content;
                sorting.apply_to(owner);
            } else {
                let mut child = Node { parent: Some(node), ..Node::new(object.name, content) };
                sorting.apply_to(&mut child);
                self.add_node(None, child);
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Model, Error> {
        let mut scene = self.builder.scene;
        hierarchy::put_parents_first(&mut scene, self.source)?;
        let objects = hierarchy::choose_object(&mut scene, self.source)?;
        Ok(Model { scene, dialect: Some(Dialect::Rend386), objects })
    }
}
