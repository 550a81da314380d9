//! The XML tree of a document, with its elements found by id. Namespace prefixes are ignored.
//!
//! Any element may be referred to any number of times, so a small file can ask for work without bound. The document
//! therefore keeps a budget, in bytes: what is looked at is counted here, and readers add what they build.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::Display;
use std::rc::Rc;

use memchr::memmem;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::base::error::{Error, quoted};
use crate::base::files::percent_decoded;
use crate::base::limits::Limits;
use crate::base::text;
use crate::base::warnings::Warnings;

/// What passing over an element counts as.
const STEP_BYTES: usize = 32;
/// Reading each part of a file once costs up to about this many times its length, which is not held against it.
const ALLOWANCE_PER_BYTE: u64 = 8;

pub(super) struct Document<'a> {
    name: &'a str,
    text: &'a [u8],
    limits: Limits,
    /// The elements, in the order of their start tags.
    entries: Vec<Entry<'a>>,
    /// The first element with each [`id_key`]. Exporters often give a node, its geometry and its material one id.
    ids: HashMap<String, usize>,
    /// The numbers of the arrays that have been parsed, by element.
    arrays: RefCell<HashMap<usize, Rc<Vec<f64>>>>,
    spent: Cell<u64>,
    pub warnings: RefCell<Warnings>,
}

struct Entry<'a> {
    tag: BytesStart<'a>,
    /// The offsets of what lies between its tags.
    content_start: usize,
    content_end: usize,
    /// The root is its own parent.
    parent: usize,
    /// The index that follows its last descendant.
    subtree_end: usize,
}

impl<'a> Document<'a> {
    pub fn parse(name: &'a str, text: &'a [u8], limits: Limits) -> Result<Self, Error> {
        let mut document = Self {
            name,
            text,
            limits,
            entries: parse_entries(name, text, &limits)?,
            ids: HashMap::new(),
            arrays: RefCell::default(),
            spent: Cell::new(0),
            warnings: RefCell::default(),
        };
        let mut ids = HashMap::new();
        for element in document.root().descendants() {
            if let Some(id) = element.attribute("id") {
                ids.entry(id_key(element.name(), &id)).or_insert(element.index);
            }
        }
        document.ids = ids;
        Ok(document)
    }

    pub fn root(&'a self) -> Element<'a> {
        Element { document: self, index: 0 }
    }

    /// The `kind` of element that has the id in `url`, whose `#` may be missing.
    pub fn find(&'a self, kind: &str, url: &str) -> Option<Element<'a>> {
        let id = url.strip_prefix('#').unwrap_or(url);
        let index = self.ids.get(&id_key(kind, id)).or_else(|| self.ids.get(&id_key(kind, &percent_decoded(id))))?;
        Some(Element { document: self, index: *index })
    }

    /// Counts `bytes` of memory or of work, and refuses the file once its budget is spent.
    pub fn spend(&self, bytes: usize) -> Result<(), Error> {
        self.count(bytes);
        self.check_budget()
    }

    /// Refuses the file if its budget is spent.
    pub fn check_budget(&self) -> Result<(), Error> {
        let allowance = (self.text.len() as u64 * ALLOWANCE_PER_BYTE).min(self.limits.file_bytes / 2);
        self.limits.check_repeats(self.name, self.spent.get().saturating_sub(allowance))
    }

    /// Adds a warning about the file as a whole.
    pub fn warn(&self, cause: &str) {
        self.warnings.borrow_mut().add(self.name, cause);
    }

    pub fn check_nesting(&self, depth: usize) -> Result<(), Error> {
        self.limits.check_nesting(self.name, depth)
    }

    /// Whether the name of the program that wrote the file contains `name`, which is in lower case.
    pub fn is_written_by(&'a self, name: &str) -> bool {
        let contributors = self.root().children_named("asset").flat_map(Element::children);
        let mut tools = contributors.filter_map(|contributor| contributor.child("authoring_tool"));
        tools.any(|tool| tool.text().to_lowercase().contains(name))
    }

    fn count(&self, bytes: usize) {
        self.spent.set(self.spent.get().saturating_add(bytes as u64));
    }
}

fn id_key(kind: &str, id: &str) -> String {
    format!("{kind}#{id}")
}

/// Lists the first top-level element and all within it. The list is never empty.
fn parse_entries<'a>(name: &str, text: &'a [u8], limits: &Limits) -> Result<Vec<Entry<'a>>, Error> {
    let fault = |at: usize, cause: String| Error::new(name, cause).at_line(text::line_number(text, at.min(text.len())));
    let mut reader = Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;

    let mut entries = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    loop {
        let before = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| fault(before, format!("the XML cannot be read: {error}")))?;
        match event {
            Event::Start(tag) => {
                limits.check_repeats(name, (entries.len() * size_of::<Entry>()) as u64)?;
                let content_start = reader.buffer_position() as usize;
                let parent = open.last().copied().unwrap_or(0);
                open.push(entries.len());
                entries.push(Entry { tag, content_start, content_end: content_start, parent, subtree_end: 0 });
            }
            Event::End(_) => {
                let Some(closed) = open.pop() else { continue };
                entries[closed].content_end = before;
                entries[closed].subtree_end = entries.len();
                if open.is_empty() {
                    return Ok(entries);
                }
            }
            Event::Eof if entries.is_empty() => return Err(Error::new(name, "not a Collada document: it is not XML")),
            Event::Eof => return Err(fault(before, "the file is cut short".to_owned())),
            _ => {}
        }
    }
}

/// One element of a [`Document`].
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub document: &'a Document<'a>,
    /// Its place among the document's elements, which identifies it.
    pub index: usize,
}

impl<'a> Element<'a> {
    fn entry(self) -> &'a Entry<'a> {
        &self.document.entries[self.index]
    }

    fn step_to(self, index: usize) -> Self {
        self.document.count(STEP_BYTES);
        Self { index, ..self }
    }

    pub fn name(self) -> &'a str {
        let name = self.entry().tag.local_name().into_inner();
        self.document.count(name.len().saturating_sub(STEP_BYTES));
        str::from_utf8(name).unwrap_or_default()
    }

    pub fn parent(self) -> Self {
        self.step_to(self.entry().parent)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let within = move |index: usize| (index < self.entry().subtree_end).then(|| self.step_to(index));
        std::iter::successors(within(self.index + 1), move |child| within(child.entry().subtree_end))
    }

    pub fn children_named(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children_named(name).next()
    }

    /// Every element within this one, in the file's order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.entry().subtree_end).map(move |index| self.step_to(index))
    }

    pub fn descendants_named(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.descendants().filter(move |element| element.name() == name)
    }

    pub fn descendant(self, name: &'static str) -> Option<Self> {
        self.descendants_named(name).next()
    }

    /// Whether `other` is this element or lies within it.
    pub fn contains(self, other: Self) -> bool {
        (self.index..self.entry().subtree_end).contains(&other.index)
    }

    pub fn attribute(self, name: &str) -> Option<String> {
        let tag = &self.entry().tag;
        self.document.count(tag.len());
        let mut attributes = tag.attributes();
        let mut well_formed = attributes.with_checks(false).map_while(Result::ok);
        let attribute = well_formed.find(|attribute| attribute.key.as_ref() == name.as_bytes())?;
        Some(unescaped(&attribute.value))
    }

    pub fn has(self, attribute: &str, value: &str) -> bool {
        self.attribute(attribute).is_some_and(|found| found == value)
    }

    /// An attribute that is a count, an offset or the number of a set.
    pub fn integer(self, name: &str) -> Result<Option<usize>, Error> {
        let Some(word) = self.attribute(name) else { return Ok(None) };
        match word.parse::<u32>() {
            Ok(value) => Ok(Some(value as usize)),
            Err(_) => Err(self.fault(format_args!("its {name} is {}, which is not a count", quoted(&word)))),
        }
    }

    /// The `kind` of element whose URL is in `attribute`. If there is none, that is a warning.
    pub fn follow(self, attribute: &str, kind: &str) -> Option<Self> {
        let url = self.attribute(attribute).unwrap_or_default();
        let found = self.document.find(kind, &url);
        if found.is_none() {
            self.warn(&format!("the {kind} {} is not in this file", quoted(&url)));
        }
        found
    }

    /// Its `name`, or else its id.
    pub fn label(self) -> String {
        self.attribute("name").filter(|name| !name.is_empty()).or_else(|| self.attribute("id")).unwrap_or_default()
    }

    /// The bytes between its tags, without comments or the brackets of CDATA.
    pub fn content(self) -> Cow<'a, [u8]> {
        let entry = self.entry();
        let content = &self.document.text[entry.content_start..entry.content_end];
        self.document.count(content.len());
        if content.contains(&b'<') { Cow::Owned(without_markup(content)) } else { Cow::Borrowed(content) }
    }

    pub fn text(self) -> String {
        unescaped(&self.content())
    }

    /// Its content as a list of numbers, which is parsed once.
    pub fn numbers(self) -> Result<Rc<Vec<f64>>, Error> {
        if let Some(known) = self.document.arrays.borrow().get(&self.index) {
            return Ok(Rc::clone(known));
        }
        let numbers = Rc::new(self.list("a number", text::number)?);
        self.document.arrays.borrow_mut().insert(self.index, Rc::clone(&numbers));
        Ok(numbers)
    }

    /// Its first number, if it has a finite one.
    pub fn number(self) -> Option<f64> {
        text::words(&self.content()).next().and_then(text::number).filter(|number| number.is_finite())
    }

    /// Its content as a list of indices or counts. -1, which stands for none, becomes `u32::MAX`.
    pub fn indices(self) -> Result<Vec<u32>, Error> {
        self.list("an index", |word| if word == b"-1" { Some(u32::MAX) } else { text::integer(word) })
    }

    /// Parses each word of its content. `expected` says what a word should be.
    pub fn list<T>(self, expected: &str, parse: impl Fn(&[u8]) -> Option<T>) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        for word in text::words(&self.content()) {
            self.document.spend(size_of::<T>())?;
            items.push(parse(word).ok_or_else(|| self.fault(format_args!("{} is not {expected}", quoted(word))))?);
        }
        Ok(items)
    }

    /// An error that names this element and its line.
    pub fn fault(self, cause: impl Display) -> Error {
        self.locate(format_args!("in <{}>, {cause}", self.name()))
    }

    pub fn warn(self, cause: &str) {
        self.document.warnings.borrow_mut().add_times(cause, 1, || self.locate(cause));
    }

    fn locate(self, cause: impl Display) -> Error {
        let line = text::line_number(self.document.text, self.entry().content_start);
        Error::new(self.document.name, cause).at_line(line)
    }
}

/// Trimmed text with its entities replaced, or as it stands if they are malformed.
fn unescaped(bytes: &[u8]) -> String {
    let raw = text::name(bytes.trim_ascii());
    match quick_xml::escape::unescape(&raw) {
        Ok(Cow::Owned(replaced)) => replaced,
        _ => raw,
    }
}

/// Drops the comments from `content`, and the brackets from its CDATA sections. It ends at the first child.
fn without_markup(mut content: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    loop {
        let (before, markup) = content.split_at(memchr::memchr(b'<', content).unwrap_or(content.len()));
        plain.extend(before);
        if let Some(section) = markup.strip_prefix(b"<![CDATA[")
            && let Some(end) = memmem::find(section, b"]]>")
        {
            plain.extend(&section[..end]);
            content = &section[end + "]]>".len()..];
        } else if let Some(comment) = markup.strip_prefix(b"<!--")
            && let Some(end) = memmem::find(comment, b"-->")
        {
            content = &comment[end + "-->".len()..];
        } else {
            return plain;
        }
    }
}
