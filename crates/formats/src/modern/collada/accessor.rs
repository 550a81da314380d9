//! Sources: the arrays from which meshes, skins and animations take their values, and the inputs that name them.

use std::rc::Rc;

use super::document::Element;
use crate::base::error::{Error, quoted};
use crate::base::text;

/// A `<source>` of numbers, as a list of items that have the same number of components each.
#[derive(Clone)]
pub(super) struct Accessor {
    numbers: Rc<Vec<f64>>,
    offset: usize,
    /// The numbers in an item; at least one.
    pub stride: usize,
}

impl Accessor {
    /// `default_stride` serves for a source that does not describe its array.
    pub fn of(source: Element, default_stride: usize) -> Result<Self, Error> {
        let accessor = source.descendant("accessor");
        let own_array = source.child("float_array").or_else(|| source.child("int_array"));
        let array = own_array.or_else(|| source.document.find("float_array", &accessor?.attribute("source")?));
        let numbers = array.ok_or_else(|| source.fault("there is no array of numbers"))?.numbers()?;
        let Some(accessor) = accessor else { return Ok(Self { numbers, offset: 0, stride: default_stride }) };
        let offset = accessor.integer("offset")?.unwrap_or(0).min(numbers.len());
        let stride = accessor.integer("stride")?.unwrap_or(default_stride).max(1);
        Ok(Self { numbers, offset, stride })
    }

    /// The numbers of all items. The counts that a file states are often wrong, so the array's length decides.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers[self.offset..]
    }

    pub fn item(&self, index: usize) -> Option<&[f64]> {
        let rest = self.numbers().get(index.checked_mul(self.stride)?..)?;
        // An interleaved array ends before the last stride of a source that has an offset.
        let is_whole = rest.len() + self.offset >= self.stride && !rest.is_empty();
        is_whole.then(|| &rest[..self.stride.min(rest.len())])
    }

    /// The first components of an item. Those that it lacks are taken from `defaults`.
    pub fn components<const N: usize>(&self, index: u32, defaults: [f64; N]) -> Option<[f64; N]> {
        let item = self.item(index as usize)?;
        Some(std::array::from_fn(|component| item.get(component).copied().unwrap_or(defaults[component])))
    }
}

/// The first `<input>` of `parent` that has this semantic.
pub(super) fn input<'a>(parent: Element<'a>, semantic: &str) -> Option<Element<'a>> {
    parent.children_named("input").find(|input| input.has("semantic", semantic))
}

/// The `<source>` that an `<input>` names. Its neighbours come first, since some files repeat ids in every mesh.
pub(super) fn source_of(input: Element) -> Result<Element, Error> {
    let url = input.attribute("source").unwrap_or_default();
    let found = input.document.find("source", &url);
    let owner = input.parent().parent();
    if let Some(source) = found.filter(|&source| owner.contains(source)) {
        return Ok(source);
    }
    let neighbour = owner.children_named("source").find(|source| source.has("id", url.trim_start_matches('#')));
    neighbour.or(found).ok_or_else(|| input.fault(format_args!("the source {} is not in this file", quoted(&url))))
}

/// The `<source>` of an input that `parent` must have.
pub(super) fn required_source<'a>(parent: Element<'a>, semantic: &str) -> Result<Element<'a>, Error> {
    source_of(input(parent, semantic).ok_or_else(|| parent.fault(format_args!("there is no {semantic} input")))?)
}

/// The words of a source of names or ids.
pub(super) fn names(source: Element) -> Result<Vec<String>, Error> {
    match source.children().find(|child| matches!(child.name(), "Name_array" | "IDREF_array" | "SIDREF_array")) {
        Some(array) => array.list("a name", |word| Some(text::name(word))),
        None => Ok(Vec::new()),
    }
}

/// How many indices make up one entry of a list that `parent`'s inputs share, each at its own offset.
pub(super) fn index_stride(parent: Element) -> Result<usize, Error> {
    let mut last_offset = 0;
    for input in parent.children_named("input") {
        last_offset = last_offset.max(index_offset(input)?);
    }
    Ok(last_offset.saturating_add(1))
}

/// Which index of an entry is this `<input>`'s.
pub(super) fn index_offset(input: Element) -> Result<usize, Error> {
    Ok(input.integer("offset")?.unwrap_or(0))
}
