//! One pass over an XML part, which builds no tree and leaves out whatever is in an unknown namespace.
//!
//! The known namespaces count as one, since writers mix them up: the 3MF Consortium's own samples have `multi` in the
//! core's. Prefixes are resolved here and not by `quick_xml::NsReader`, which parses every tag's attributes twice.

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::PrefixDeclaration;

use super::tag::Tag;
use crate::base::error::{Error, quoted};
use crate::base::text;

/// The namespaces that are read, besides that of a document's root element.
const KNOWN_NAMESPACES: [&str; 9] = [
    "http://schemas.microsoft.com/3dmanufacturing/core/",
    "http://schemas.microsoft.com/3dmanufacturing/material/",
    "http://schemas.microsoft.com/3dmanufacturing/production/2015/",
    "http://schemas.microsoft.com/3dmanufacturing/beamlattice/",
    "http://schemas.microsoft.com/3dmanufacturing/trianglesets/",
    "http://schemas.3mf.io/3dmanufacturing/booleanoperations/",
    "http://schemas.3mf.io/3dmanufacturing/displacement/",
    "http://schemas.slic3r.org/3mf/",
    "http://software.ultimaker.com/xml/cura/3mf/",
];
/// The most prefixes that may be in scope at once. It bounds the search for each.
const MAX_BINDINGS: usize = 256;

/// What a document holds, in its order.
pub(super) enum Item<'a> {
    /// The start of an element, with the prefixes that are in scope there.
    Start(&'a Tag<'a>, &'a Scope),
    /// The end of the element with this name, unless it is written as one empty tag.
    End(&'a [u8]),
    /// Text that is not blank, trimmed.
    Text(&'a [u8]),
    /// An element in this unknown namespace, which is skipped with all that it holds.
    Foreign(&'a str),
}

/// The prefixes that are in scope, innermost last.
#[derive(Default)]
pub(super) struct Scope {
    bindings: Vec<Binding>,
}

struct Binding {
    /// Empty for the default namespace.
    prefix: Vec<u8>,
    namespace: String,
    is_known: bool,
    /// The nesting depth of the element that makes this declaration; 0 for the root.
    depth: usize,
}

impl Scope {
    /// The namespace of `prefix` if it is an unknown one. A prefix that was never declared is given the benefit of the
    /// doubt.
    pub fn unknown_namespace(&self, prefix: &[u8]) -> Option<&str> {
        let binding = self.bindings.iter().rfind(|binding| binding.prefix == prefix)?;
        (!binding.is_known).then_some(&binding.namespace)
    }

    /// Takes in the prefixes that `start` declares, and parses the rest of it.
    fn enter<'a>(&mut self, start: &'a BytesStart, depth: usize) -> Option<Tag<'a>> {
        let mut attributes = Vec::with_capacity(8);
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            let prefix = match attribute.key.as_namespace_binding() {
                Some(PrefixDeclaration::Default) => &[][..],
                Some(PrefixDeclaration::Named(prefix)) => prefix,
                None => {
                    attributes.push((attribute.key.into_inner(), attribute.value));
                    continue;
                }
            };
            if self.bindings.len() == MAX_BINDINGS {
                return None;
            }
            let namespace = text::name(&attribute.value);
            let is_roots = depth == 0 && prefix == split_name(start.name().into_inner()).0;
            let is_listed = KNOWN_NAMESPACES.iter().any(|known| namespace.starts_with(known));
            let is_known = is_roots || is_listed || namespace.is_empty();
            self.bindings.push(Binding { prefix: prefix.to_vec(), namespace, is_known, depth });
        }
        attributes.retain_mut(|(key, _)| {
            let (prefix, name) = split_name(key);
            *key = name;
            prefix.is_empty() || self.unknown_namespace(prefix).is_none()
        });
        Some(Tag { name: split_name(start.name().into_inner()).1, attributes })
    }

    fn leave(&mut self, depth: usize) {
        while self.bindings.pop_if(|binding| binding.depth >= depth).is_some() {}
    }
}

/// A qualified name's prefix, which may be empty, and its local name.
fn split_name(name: &[u8]) -> (&[u8], &[u8]) {
    match name.iter().position(|&byte| byte == b':') {
        Some(colon) => (&name[..colon], &name[colon + 1..]),
        None => (&[], name),
    }
}

/// Gives `visit` each item of a document. It returns `None` to refuse a start tag as malformed or out of place.
pub(super) fn walk(file: &str, bytes: &[u8], mut visit: impl FnMut(Item) -> Option<()>) -> Result<(), Error> {
    let text = text::decode(bytes);
    let mut reader = quick_xml::Reader::from_reader(&*text);
    let mut scope = Scope::default();
    let mut depth = 0;
    let cause = loop {
        let (start, is_empty) = match reader.read_event() {
            Ok(Event::Start(start)) => (start, false),
            Ok(Event::Empty(start)) => (start, true),
            Ok(Event::End(end)) => {
                depth = usize::saturating_sub(depth, 1);
                scope.leave(depth);
                visit(Item::End(end.local_name().as_ref()));
                continue;
            }
            Ok(Event::Text(words)) if !words.trim_ascii().is_empty() => {
                visit(Item::Text(words.trim_ascii()));
                continue;
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => break "the XML is cut short".to_owned(),
            Ok(_) => continue,
            Err(error) => break format!("the XML cannot be read: {error}"),
        };
        let Some(tag) = scope.enter(&start, depth) else {
            break format!("the attributes cannot be read in {}", quoted(&*start));
        };
        if let Some(namespace) = scope.unknown_namespace(split_name(start.name().into_inner()).0) {
            visit(Item::Foreign(namespace));
            if !is_empty && let Err(error) = reader.read_to_end(start.name()) {
                break format!("the XML cannot be read: {error}");
            }
        } else if visit(Item::Start(&tag, &scope)).is_none() {
            break format!("an attribute is missing or wrong in {}", quoted(&*start));
        } else if !is_empty {
            depth += 1;
        }
        scope.leave(depth);
    };
    let offset = text.len().min(reader.buffer_position() as usize);
    Err(Error::new(file, cause).at_line(text::line_number(&text, offset)))
}
