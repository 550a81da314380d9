//! FIG: REND386's jointed figures.
//!
//! ```text
//! name = body; plgfile = body.plg scale 1,1,1 shift 0,0,0 sort 0 map body.map;
//! { name = head; pos = 0,700,0; rot = 0,30,0; plgfile = head.plg; }
//! ```

use glam::DVec3;
use rastrum_scene::{Content, Node};

use super::assembly::{Assembly, Words, rotation};
use super::build::{Fitting, SurfaceMap, right_handed};
use super::descriptor;
use crate::base::error::Error;
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::loaded::Model;
use crate::model::source::Source;

pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = uncommented(head);
    statements(&text).any(|(_, words, _)| { words }.assignment().0.is_some_and(|name| name == "plgfile"))
}

pub(crate) fn read(source: &Source, warnings: &mut Warnings) -> Result<Model, Error> {
    let mut assembly = Assembly::new(source, warnings);
    let root = assembly.add_node(None, Node::default());
    Figure { file: source.name, handle: None, scale: DVec3::ONE }.build(&mut assembly, root, source.bytes)?;
    assembly.finish()
}

/// One use of a FIG file.
pub(super) struct Figure<'a> {
    pub file: &'a str,
    /// What a world calls it.
    pub handle: Option<&'a str>,
    pub scale: DVec3,
}

impl Figure<'_> {
    /// Makes `root` its root segment.
    pub fn build(&self, assembly: &mut Assembly, root: usize, bytes: &[u8]) -> Result<(), Error> {
        let text = uncommented(bytes);
        let at = |offset, cause| Error::new(self.file, cause).at_line(text::line_number(&text, offset));
        let mut open = vec![root];
        for (offset, words, end) in statements(&text) {
            let segment = open[open.len() - 1];
            self.set_attribute(assembly, segment, words)?;
            match end {
                Some(b'{') => {
                    open.push(assembly.add_node(None, Node { parent: Some(segment), ..Node::new("", Content::Empty) }));
                    assembly.source.options.limits.check_nesting(self.file, open.len())?;
                }
                Some(b'}') if open.len() == 1 => return Err(at(offset, "this } closes no segment")),
                Some(b'}') => drop(open.pop()),
                None if open.len() > 1 => return Err(at(offset, "the file ends inside a segment: a } is missing")),
                _ => {}
            }
        }
        Ok(())
    }

    fn set_attribute(&self, assembly: &mut Assembly, segment: usize, mut words: Words) -> Result<(), Error> {
        let attribute = words.name();
        if words.next() != Some(b"=") {
            return Ok(());
        }
        let node = &mut assembly.builder.scene.nodes[segment];
        match &*attribute {
            "name" => {
                let name = text::name(words.0.trim_ascii());
                node.name = self.handle.map_or(name.clone(), |handle| format!("{handle}.{name}"));
                assembly.names.insert(node.name.to_lowercase(), segment);
            }
            "pos" => node.transform.translation = right_handed(words.vector(0.0) * self.scale),
            "rot" => node.transform.matrix3 = rotation(words.vector(0.0)),
            "plgfile" => self.load_object(assembly, segment, words)?,
            _ => {}
        }
        Ok(())
    }

    fn load_object(&self, assembly: &mut Assembly, segment: usize, mut words: Words) -> Result<(), Error> {
        let file = words.name();
        let (mut scale, mut shift, mut order, mut map) = (DVec3::ONE, DVec3::ZERO, Words(b"").paint_order(), None);
        loop {
            match &*words.name() {
                "" => break,
                "scale" => scale = words.vector(1.0),
                "shift" => shift = words.vector(0.0),
                "sort" => order = words.paint_order(),
                "map" => map = read_map(assembly, &words.name())?,
                _ => {}
            }
        }
        let fitting = Fitting { scale: scale * self.scale, shift: shift * self.scale, map: map.as_ref() };
        assembly.fill(segment, &file, &fitting, order)
    }
}

/// A descriptor a line, slot 0 first.
fn read_map(assembly: &mut Assembly, name: &str) -> Result<Option<SurfaceMap>, Error> {
    Ok(assembly.read(&assembly.path(name, ""), false)?.map(|bytes| {
        let text = uncommented(&bytes);
        let descriptors = text::lines(&text).map(|(_, line)| Words(line).next().and_then(descriptor::parse));
        (0..=u16::MAX).zip(descriptors).filter_map(|(slot, descriptor)| Some((slot, descriptor?))).collect()
    }))
}

/// The text with blanks for its comments, so that lines keep their numbers.
fn uncommented(bytes: &[u8]) -> Vec<u8> {
    let mut in_comment = false;
    let blank = |&byte: &u8| {
        in_comment = (in_comment || byte == b'#') && !matches!(byte, b'\n' | b'\r');
        if in_comment { b' ' } else { byte }
    };
    text::decode(bytes).iter().map(blank).collect()
}

/// Each statement's words, with the offset of its end and the mark that is there, if the text goes on.
fn statements(text: &[u8]) -> impl Iterator<Item = (usize, Words<'_>, Option<u8>)> {
    let mut start = 0;
    text.split(|byte| b";{}".contains(byte)).map(move |statement| {
        let end = start + statement.len();
        start = end + 1;
        (end, Words(statement), text.get(end).copied())
    })
}
