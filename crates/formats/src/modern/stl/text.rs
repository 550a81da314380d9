//! Reading text STL. Only the keywords that matter are looked at, in either case, so most departures from the grammar
//! are harmless.

use std::mem;

use glam::DVec3;

use super::solid::Solid;
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::source::Source;

/// Whether a file opens with `solid`, and a facet or `endsolid` soon follows.
pub(crate) fn sniff(head: &[u8]) -> bool {
    let text = text::decode(head);
    let mut lines = text::lines(&text).map(|(_, line)| line);
    lines.next().is_some_and(|first| begins_with(first, b"solid"))
        && lines.take(4).any(|line| begins_with(line, b"facet") || begins_with(line, b"endsolid"))
}

fn begins_with(line: &[u8], keyword: &[u8]) -> bool {
    line.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword))
}

/// The file's solids, some of which may be empty.
pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Vec<Solid>, Error> {
    let text = text::decode(source.bytes);
    let mut solids = Vec::new();
    let mut solid = Solid::default();
    let mut corners = Vec::new();
    let mut is_ended = false;
    for (offset, line) in text::lines(&text) {
        let mut words = text::words(line);
        // Some programs put a whole facet on a line.
        while let Some(word) = words.next() {
            let is = |keyword: &[u8]| word.eq_ignore_ascii_case(keyword);
            is_ended = is(b"endsolid");
            if is(b"vertex") {
                let Some(point) = parse_point(&mut words) else {
                    let cause = format_args!("a vertex needs three numbers: {}", quoted(line));
                    return Err(Error::new(source.name, cause).at_line(text::line_number(&text, offset)));
                };
                corners.push(solid.vertex(point));
            } else if is(b"endloop") || is(b"endfacet") {
                solid.polygons.push(&corners, 0);
                corners.clear();
            } else if is(b"solid") {
                let name = text::name(line[word.len()..].trim_ascii());
                solids.push(mem::replace(&mut solid, Solid::named(name)));
                corners.clear();
                break;
            } else if is_ended {
                // The rest of the line repeats the name, which may be anything.
                break;
            }
        }
    }
    if !is_ended {
        warnings.add(source.name, "the file does not end with `endsolid`, and may be cut short");
    }
    solids.push(solid);
    Ok(solids)
}

fn parse_point<'a>(words: &mut impl Iterator<Item = &'a [u8]>) -> Option<DVec3> {
    let mut coordinate = || text::number(words.next()?);
    Some(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}
