//! Reading text STL. Only the keywords that matter are looked at, in either case, so most departures from the grammar
//! are harmless.

use std::mem;
use std::ops::Range;

use rastrum_pool::ThreadPool;
use rastrum_scene::{Material, Polygons, Scene};

use super::solid::{Stretch, StretchWelder, Vertices};
use crate::base::error::{Error, quoted};
use crate::base::text;
use crate::base::warnings::Warnings;
use crate::model::source::Source;
use crate::parallel;

/// About how much of a file a thread parses at a time: some thousands of facets.
const STRETCH_BYTES: usize = 1 << 20;

/// The bits of x, y and z as `f64`.
type Point = (u64, u64, u64);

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

pub(super) fn read(source: &Source, warnings: &mut Warnings) -> Result<Scene, Error> {
    let text = &*text::decode(source.bytes);
    let ranges = split(text);
    let pool = parallel::pool_for(source.options.threads, ranges.len());
    let outcomes = parallel::map_with(pool.threads(), ranges, |welder, range| parse(welder, text, range));

    let mut runs = Vec::new();
    let mut is_ended = false;
    for outcome in outcomes {
        let parsed = outcome.map_err(|BadVertex { offset, line }| {
            let cause = format_args!("a vertex needs three numbers: {}", quoted(line));
            Error::new(source.name, cause).at_line(text::line_number(text, offset))
        })?;
        runs.extend(parsed.runs);
        is_ended = parsed.is_ended.unwrap_or(is_ended);
    }
    if !is_ended {
        warnings.add(source.name, "the file does not end with `endsolid`, and may be cut short");
    }

    let mut scene = Scene { materials: vec![Material::default()], ..Scene::default() };
    for solid in runs.chunk_by_mut(|_, next| next.name.is_none()) {
        add_solid(&mut scene, solid, &pool);
    }
    Ok(scene)
}

/// Cuts `text` into stretches of about [`STRETCH_BYTES`], after lines that end a facet.
fn split(text: &[u8]) -> Vec<Range<usize>> {
    let ends_facet = |line| text::words(line).last().is_some_and(|word| word.eq_ignore_ascii_case(b"endfacet"));
    let end_of_line = |within: usize| within + text::line_end(&text[within..]);
    let mut ranges = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let earliest = end_of_line(text.len().min(start + STRETCH_BYTES));
        let last_line = text::lines(&text[earliest..]).find(|&(_, line)| ends_facet(line));
        let end = last_line.map_or(text.len(), |(offset, _)| end_of_line(earliest + offset));
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// The facets that one solid has in one stretch.
#[derive(Default)]
struct Run {
    /// The solid's name, if it begins here.
    name: Option<String>,
    points: Vec<Point>,
    /// Their corners are indices into `points`.
    polygons: Polygons,
}

/// What a stretch holds.
struct Parsed {
    runs: Vec<Run>,
    /// Whether its last keyword is `endsolid`; `None` if it is blank.
    is_ended: Option<bool>,
}

/// A line on which `vertex` is not followed by three numbers.
struct BadVertex<'a> {
    offset: usize,
    line: &'a [u8],
}

fn parse<'a>(welder: &mut StretchWelder<Point>, text: &'a [u8], range: Range<usize>) -> Result<Parsed, BadVertex<'a>> {
    let mut runs = Vec::new();
    let mut run = Run::default();
    let mut corners = Vec::new();
    let mut is_ended = None;
    for (offset, line) in text::lines(&text[range.clone()]) {
        let mut rest = line;
        // Some programs put a whole facet on a line.
        while let Some(word) = take_word(&mut rest) {
            let is = |keyword: &[u8]| word.eq_ignore_ascii_case(keyword);
            is_ended = Some(is(b"endsolid"));
            if is(b"vertex") {
                let point = take_point(&mut rest).ok_or(BadVertex { offset: range.start + offset, line })?;
                corners.push(welder.vertex(point));
            } else if is(b"endloop") || is(b"endfacet") {
                run.polygons.push(&corners, 0);
                corners.clear();
            } else if is(b"solid") {
                let name = Some(text::name(line[word.len()..].trim_ascii()));
                run.points = welder.take_points();
                runs.push(mem::replace(&mut run, Run { name, ..Run::default() }));
                corners.clear();
                break;
            } else if is_ended == Some(true) {
                // The rest of the line repeats the name, which may be anything.
                break;
            }
        }
    }
    runs.push(Run { points: welder.take_points(), ..run });
    Ok(Parsed { runs, is_ended })
}

#[inline]
fn take_word<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let start = rest.trim_ascii_start();
    let word;
    (word, *rest) = start.split_at(start.iter().position(u8::is_ascii_whitespace).unwrap_or(start.len()));
    (!word.is_empty()).then_some(word)
}

#[inline]
fn take_point(rest: &mut &[u8]) -> Option<Point> {
    let mut coordinate = || {
        let start = rest.trim_ascii_start();
        let (value, length) = text::leading_number(start)?;
        *rest = &start[length..];
        rest.first().is_none_or(u8::is_ascii_whitespace).then_some(value.to_bits())
    };
    Some((coordinate()?, coordinate()?, coordinate()?))
}

/// Adds the mesh that `runs` make together, and empties them.
fn add_solid(scene: &mut Scene, runs: &mut [Run], pool: &ThreadPool) {
    let mut corners: Vec<Vec<u32>> = runs.iter().map(|run| run.polygons.corners().to_vec()).collect();
    let stretches =
        runs.iter_mut().zip(&mut corners).map(|(run, corners)| Stretch { points: mem::take(&mut run.points), corners });
    let vertices = Vertices::weld(stretches.collect(), pool);

    let mut polygons = Polygons::with_room_for_triangles(runs.iter().map(|run| run.polygons.len()).sum());
    for (run, corners) in runs.iter_mut().zip(corners) {
        for polygon in mem::take(&mut run.polygons).with_corners(corners).iter() {
            polygons.push(polygon.corners, 0);
        }
    }
    vertices.add_to(scene, runs[0].name.take().unwrap_or_default(), polygons);
}
