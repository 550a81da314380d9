//! FIG: REND386's jointed figures, as a tree of *segments*.
//!
//! The file is the root segment, and braces enclose a child. Unknown attributes are ignored.
//!
//! ```text
//! name = body; plgfile = body.plg scale 1,1,1 shift 0,0,0 sort 0 map body.map;
//! { name = head; pos = 0,700,0; rot = 0,30,0; plgfile = head.plg; }
//! ```

use glam::DVec3;
use rastrum_scene::Node;

use super::axes::flip_z;
use super::build::MeshOptions;
use super::depth_sort::DepthSort;
use super::loader::{FileKind, Loader};
use super::surface_map::SurfaceMap;
use super::words::{Words, blank_comments};
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;

/// Whether the text has a `plgfile` attribute.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = blank_comments(head);
    statements(&text).any(|mut statement| statement.words.name() == "plgfile" && statement.words.accept_equals())
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut loader = Loader::new(source, warnings);
    let root = loader.add_node(Node::default());
    let figure = Figure { file: source.name, name: None, scale: DVec3::ONE };
    figure.load(&mut loader, root, source.bytes)?;
    loader.finish()
}

/// One use of a FIG file.
pub(super) struct Figure<'a> {
    /// The file's name, for messages.
    pub file: &'a str,
    /// What a world calls the figure. Its segments are then called `name.segment`.
    pub name: Option<&'a str>,
    /// Multiplies every scale, shift and position in the file.
    pub scale: DVec3,
}

impl Figure<'_> {
    /// Adds the segments in `bytes` to the scene, with the node `root` as the outermost.
    pub fn load(&self, loader: &mut Loader, root: usize, bytes: &[u8]) -> Result<(), Error> {
        let text = blank_comments(bytes);
        let mut segment = root;
        let mut ancestors = Vec::new();
        for statement in statements(&text) {
            let error = |cause: &str| Error::new(self.file, cause).at_line(text::line_number(&text, statement.end));
            self.set_attribute(loader, segment, statement.words)?;
            match text.get(statement.end) {
                Some(b'{') => {
                    ancestors.push(segment);
                    segment = loader.add_node(Node { parent: Some(segment), ..Node::default() });
                    loader.limits().check_nesting(self.file, ancestors.len() + 1)?;
                }
                Some(b'}') => segment = ancestors.pop().ok_or_else(|| error("this } closes no segment"))?,
                None if !ancestors.is_empty() => return Err(error("the file ends inside a segment: a } is missing")),
                _ => {}
            }
        }
        Ok(())
    }

    /// Applies a statement of the form `attribute = value` to the node `segment`.
    fn set_attribute(&self, loader: &mut Loader, segment: usize, mut words: Words) -> Result<(), Error> {
        let attribute = words.name();
        if !words.accept_equals() {
            return Ok(());
        }
        match attribute.as_str() {
            "name" => self.name_segment(loader, segment, text::name(words.rest().trim_ascii())),
            "pos" => loader.node_mut(segment).transform.translation = flip_z(words.vector(0.0) * self.scale),
            "rot" => loader.set_angles(segment, words.vector(0.0)),
            "plgfile" => self.load_plg(loader, segment, words)?,
            _ => {}
        }
        Ok(())
    }

    fn name_segment(&self, loader: &mut Loader, segment: usize, own_name: String) {
        let name = match self.name {
            Some(figure) => format!("{figure}.{own_name}"),
            None => own_name,
        };
        loader.bind_name(name.to_lowercase(), segment);
        loader.node_mut(segment).name = name;
    }

    /// `plgfile = file scale x,y,z shift x,y,z sort n map file`, of which only the first file is needed.
    fn load_plg(&self, loader: &mut Loader, segment: usize, mut words: Words) -> Result<(), Error> {
        let file = words.name();
        let mut scale = DVec3::ONE;
        let mut shift = DVec3::ZERO;
        let mut sort = DepthSort::default();
        let mut surface_map = None;
        loop {
            match words.name().as_str() {
                "" => break,
                "scale" => scale = words.vector(1.0),
                "shift" => shift = words.vector(0.0),
                "sort" => sort = DepthSort::read(&mut words),
                "map" => {
                    let path = loader.resolve(&words.name(), "");
                    surface_map = loader.read(&path, FileKind::Data)?.map(|bytes| SurfaceMap::parse(&bytes));
                }
                _ => {}
            }
        }
        let options =
            MeshOptions { scale: scale * self.scale, shift: shift * self.scale, surface_map: surface_map.as_ref() };
        loader.load_objects(segment, &file, &options, sort)
    }
}

struct Statement<'a> {
    words: Words<'a>,
    /// The offset of the `;`, `{` or `}` that ends the statement, or of the end of the text.
    end: usize,
}

fn statements(text: &[u8]) -> impl Iterator<Item = Statement<'_>> {
    let mut start = 0;
    text.split(|byte| b";{}".contains(byte)).map(move |statement| {
        let end = start + statement.len();
        start = end + 1;
        Statement { words: Words::new(statement), end }
    })
}
