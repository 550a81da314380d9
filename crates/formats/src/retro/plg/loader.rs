//! What worlds and figures share: finding the files that they name, and hanging those files' objects from nodes.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DVec3;
use rastrum_scene::{Content, Node};

use super::axes;
use super::build::{MeshOptions, SceneBuilder};
use super::depth_sort::DepthSort;
use super::object::group_shapes;
use super::syntax::{self, PlgFile};
use crate::base::error::Error;
use crate::base::files::{file_name, normalized};
use crate::base::limits::Limits;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::dialect::Dialect;
use crate::model::hierarchy;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// About the memory that a statement can add to a scene, in bytes.
const STATEMENT_COST: u64 = 512;
/// About the memory that a byte of a file can add to a scene, in bytes.
const FILE_BYTE_COST: u64 = 4;

/// How a file is used, which decides what using it again costs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    /// A world or a figure, each of whose lines may add to the scene.
    Script,
    /// A mesh, a palette or a surface map.
    Data,
}

/// A scene that is being put together from many files.
pub(super) struct Loader<'a> {
    source: &'a Source<'a>,
    warnings: &'a mut Warnings,
    /// Until the scene is finished, a node's parent may come after it.
    pub builder: SceneBuilder,
    /// The folder in which a bare file name is looked for.
    pub load_path: String,
    /// The nodes that statements can refer to, by name in lower case. A later use of a name hides an earlier one.
    named_nodes: HashMap<String, usize>,
    /// The Euler angles that nodes were given, in degrees. Animation adds to them, and a matrix cannot give them back.
    angles: HashMap<usize, DVec3>,
    /// The files that have been asked for, by path; `None` for one that could not be read.
    files: HashMap<String, Option<Rc<[u8]>>>,
    parsed_plgs: HashMap<String, Rc<PlgFile>>,
    /// The memory that using files again has cost, in bytes. A few small files can name each other without end.
    repeat_cost: u64,
}

impl<'a> Loader<'a> {
    pub fn new(source: &'a Source<'a>, warnings: &'a mut Warnings) -> Self {
        Self {
            source,
            warnings,
            builder: SceneBuilder::new(Dialect::Rend386),
            load_path: String::new(),
            named_nodes: HashMap::new(),
            angles: HashMap::new(),
            files: HashMap::new(),
            parsed_plgs: HashMap::new(),
            repeat_cost: 0,
        }
    }

    pub fn finish(self) -> Result<Model, Error> {
        let mut scene = self.builder.scene;
        hierarchy::put_parents_first(&mut scene, self.source)?;
        let objects = hierarchy::choose_object(&mut scene, self.source)?;
        Ok(Model { scene, dialect: Some(Dialect::Rend386), objects })
    }

    pub fn limits(&self) -> &'a Limits {
        &self.source.options.limits
    }

    pub fn warn(&mut self, cause: &str) {
        self.warnings.add(self.source.name, cause);
    }

    /// The path of the file called `name`: under the load path unless it names a folder, and with `default_extension`
    /// unless it has one.
    pub fn resolve(&self, name: &str, default_extension: &str) -> String {
        let mut path = name.to_owned();
        if file_name(name) == name && !self.load_path.is_empty() {
            path = format!("{}/{name}", self.load_path);
        }
        if !file_name(name).contains('.') {
            path += default_extension;
        }
        normalized(&path)
    }

    /// The contents of the file at `path`. One that cannot be read is left out, with a warning.
    pub fn read(&mut self, path: &str, kind: FileKind) -> Result<Option<Rc<[u8]>>, Error> {
        if let Some(known) = self.files.get(path).cloned() {
            self.charge_repeat(known.as_deref().unwrap_or_default(), kind)?;
            return Ok(known);
        }
        let contents = match self.search(path) {
            Ok(bytes) => Some(Rc::from(bytes)),
            Err(error) => {
                self.warn(&format!("left out {error}"));
                None
            }
        };
        self.files.insert(path.to_owned(), contents.clone());
        Ok(contents)
    }

    /// Reads `path`, or else the longest tail of it that exists. A part of a larger world has paths that start further
    /// up, in folders that may not be read.
    fn search(&self, path: &str) -> Result<Vec<u8>, Error> {
        let files = self.source.files;
        files.read(path).or_else(|error| {
            let mut tails = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]);
            tails.find_map(|tail| files.read(tail).ok()).ok_or(error)
        })
    }

    fn charge_repeat(&mut self, bytes: &[u8], kind: FileKind) -> Result<(), Error> {
        let statements = if kind == FileKind::Script { text::lines(bytes).count() as u64 } else { 0 };
        self.repeat_cost += FILE_BYTE_COST * bytes.len() as u64 + STATEMENT_COST * (statements + 1);
        self.limits().check_repeats(self.source.name, self.repeat_cost)
    }

    /// The PLG called `name`, which is parsed only once. One that cannot be read is left out, with a warning.
    pub fn read_plg(&mut self, name: &str) -> Result<Option<Rc<PlgFile>>, Error> {
        let path = self.resolve(name, ".plg");
        let Some(bytes) = self.read(&path, FileKind::Data)? else { return Ok(None) };
        if let Some(known) = self.parsed_plgs.get(&path) {
            return Ok(Some(Rc::clone(known)));
        }
        let file = Rc::new(syntax::parse(&path, &text::decode(&bytes), self.warnings)?);
        self.parsed_plgs.insert(path, Rc::clone(&file));
        Ok(Some(file))
    }

    /// Loads the objects of the PLG called `name` into `node`. Those for which it has no room become its children.
    pub fn load_objects(
        &mut self,
        node: usize,
        name: &str,
        options: &MeshOptions,
        sort: DepthSort,
    ) -> Result<(), Error> {
        let Some(file) = self.read_plg(name)? else { return Ok(()) };
        for mut object in group_shapes(&file.shapes) {
            object.drop_unreachable_levels();
            let content = self.builder.add_object(&object, options);
            let holder = if self.node_mut(node).content == Content::Empty {
                node
            } else {
                self.add_node(Node { parent: Some(node), ..Node::new(object.name, Content::Empty) })
            };
            let holder = self.node_mut(holder);
            holder.content = content;
            sort.apply_to(holder);
        }
        Ok(())
    }

    /// Adds a node, and returns its index.
    pub fn add_node(&mut self, node: Node) -> usize {
        let nodes = &mut self.builder.scene.nodes;
        nodes.push(node);
        nodes.len() - 1
    }

    pub fn node_mut(&mut self, node: usize) -> &mut Node {
        &mut self.builder.scene.nodes[node]
    }

    /// Sets the rotation of `node` to Euler angles in degrees.
    pub fn set_angles(&mut self, node: usize, degrees: DVec3) {
        self.node_mut(node).transform.matrix3 = axes::rotation(degrees);
        self.angles.insert(node, degrees);
    }

    /// The Euler angles of `node`, in degrees.
    pub fn angles(&self, node: usize) -> DVec3 {
        self.angles.get(&node).copied().unwrap_or_default()
    }

    /// Lets later statements refer to `node` as `name`, which must be in lower case.
    pub fn bind_name(&mut self, name: String, node: usize) {
        self.named_nodes.insert(name, node);
    }

    /// The node that `name`, in lower case, refers to.
    pub fn node_named(&self, name: &str) -> Option<usize> {
        self.named_nodes.get(name).copied()
    }
}
