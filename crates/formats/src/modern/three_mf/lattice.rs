//! Beam lattices: tapered struts between a mesh's vertices, with balls at their joints.
//!
//! Each strut and ball becomes a surface of revolution of its own. They overlap, and are not merged into one solid.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::property::CornerProperties;
use super::tag::Tag;

/// The sides of a strut: as many as look round, and then as few as still look solid.
const SIDES: [u32; 3] = [12, 6, 4];

/// All lengths are in millimetres.
pub(super) struct Lattice {
    beams: Vec<Beam>,
    /// The balls that the file lists, by their vertices.
    balls: BTreeMap<u32, Ball>,
    /// For beams that give none.
    radius: f64,
    /// Shorter beams are left out.
    min_length: f64,
    /// For beams that give no cap.
    has_round_caps: bool,
    ball_radius: f64,
    has_ball_at_every_end: bool,
    default_properties: Option<CornerProperties>,
    millimetres_per_unit: f64,
}

struct Beam {
    ends: [End; 2],
    properties: Option<CornerProperties>,
}

#[derive(Clone, Copy)]
struct End {
    vertex: u32,
    radius: f64,
    /// Whether its cap is a sphere or a hemisphere, as opposed to flat.
    is_round: bool,
}

#[derive(Clone, Copy)]
struct Ball {
    radius: f64,
    properties: Option<CornerProperties>,
}

/// A lattice as something that can be drawn.
#[derive(Default)]
pub(super) struct Tessellation {
    pub triangles: Vec<([u32; 3], Option<CornerProperties>)>,
    pub lines: Vec<([u32; 2], Option<CornerProperties>)>,
}

/// A circle about an axis. With no radius it is a pole.
struct Ring {
    centre: DVec3,
    radius: f64,
}

impl Lattice {
    /// `None` if the tag is malformed.
    pub fn begin(tag: &Tag, object_default: Option<CornerProperties>, millimetres_per_unit: f64) -> Option<Self> {
        let length = |name| Some(tag.number(name)? * millimetres_per_unit);
        Some(Self {
            beams: Vec::new(),
            balls: BTreeMap::new(),
            radius: length("radius")?,
            min_length: length("minlength").unwrap_or(0.0),
            has_round_caps: tag.raw("cap") != Some(b"butt"),
            ball_radius: length("ballradius").unwrap_or(0.0),
            has_ball_at_every_end: tag.raw("ballmode") == Some(b"all"),
            default_properties: CornerProperties::parse(tag, ["pindex"; 3], object_default),
            millimetres_per_unit,
        })
    }

    /// `None` if the tag is malformed.
    pub fn add_beam(&mut self, tag: &Tag, points: &[DVec3]) -> Option<()> {
        let end = |vertex: &str, radius: f64, cap: &str| {
            let is_round = tag.raw(cap).map_or(self.has_round_caps, |cap| cap != b"butt");
            Some(End { vertex: tag.integer(vertex)?, radius, is_round })
        };
        let first = end("v1", self.length(tag, "r1").unwrap_or(self.radius), "cap1")?;
        let second = end("v2", self.length(tag, "r2").unwrap_or(first.radius), "cap2")?;
        let length = points.get(first.vertex as usize)?.distance(*points.get(second.vertex as usize)?);
        if length >= self.min_length && length > 0.0 {
            let properties = CornerProperties::parse(tag, ["p1"; 3], self.default_properties);
            self.beams.push(Beam { ends: [first, second], properties });
        }
        Some(())
    }

    /// `None` if the tag is malformed.
    pub fn add_ball(&mut self, tag: &Tag, points: &[DVec3]) -> Option<()> {
        let vertex = tag.integer("vindex").filter(|&vertex| (vertex as usize) < points.len())?;
        let radius = self.length(tag, "r").unwrap_or(self.ball_radius);
        let properties = CornerProperties::parse(tag, ["p"; 3], self.default_properties);
        self.balls.insert(vertex, Ball { radius, properties });
        Some(())
    }

    pub fn beam_count(&self) -> usize {
        self.beams.len()
    }

    fn length(&self, tag: &Tag, name: &str) -> Option<f64> {
        Some(tag.number(name)? * self.millimetres_per_unit)
    }

    /// Makes solids of at most `max_triangles`, whose vertices are added to `points`, or else a line for each beam.
    pub fn tessellate(&self, points: &mut Vec<DVec3>, max_triangles: u64) -> Tessellation {
        let spheres = self.spheres();
        let fits = |&sides: &u32| {
            let sides = u64::from(sides);
            self.beams.len() as u64 * 4 * sides + spheres.len() as u64 * sides * (sides - 2) <= max_triangles
        };
        let mut tessellation = Tessellation::default();
        let Some(sides) = SIDES.into_iter().find(fits) else {
            let lines = self.beams.iter().map(|beam| (beam.ends.map(|end| end.vertex), beam.properties));
            tessellation.lines.extend(lines);
            return tessellation;
        };
        let mut add = |triangles: Vec<[u32; 3]>, properties| {
            tessellation.triangles.extend(triangles.into_iter().map(|corners| (corners, properties)));
        };
        for beam in &self.beams {
            let [from, to] = beam.ends.map(|end| Ring { centre: points[end.vertex as usize], radius: end.radius });
            let axis = (to.centre - from.centre).normalize_or(DVec3::Y);
            let [bottom, top] = [from.centre, to.centre].map(|centre| Ring { centre, radius: 0.0 });
            add(revolve(&[bottom, from, to, top], axis, sides, points), beam.properties);
        }
        for (vertex, ball) in spheres {
            let rings = sphere_rings(points[vertex as usize], ball.radius, sides / 2);
            add(revolve(&rings, DVec3::Y, sides, points), ball.properties);
        }
        tessellation
    }

    /// The largest ball or round cap at each vertex, which hides the others there.
    fn spheres(&self) -> BTreeMap<u32, Ball> {
        let mut spheres = self.balls.clone();
        let mut add = |vertex, ball: Ball| {
            let largest = spheres.entry(vertex).or_insert(ball);
            if ball.radius > largest.radius {
                *largest = ball;
            }
        };
        for beam in &self.beams {
            for end in beam.ends {
                if self.has_ball_at_every_end && !self.balls.contains_key(&end.vertex) {
                    add(end.vertex, Ball { radius: self.ball_radius, properties: self.default_properties });
                }
                if end.is_round {
                    add(end.vertex, Ball { radius: end.radius, properties: beam.properties });
                }
            }
        }
        spheres
    }
}

/// A sphere's circles of latitude, from the bottom pole to the top one.
fn sphere_rings(centre: DVec3, radius: f64, bands: u32) -> Vec<Ring> {
    let ring = |band| {
        let (sin, cos) = libm::sincos(PI * f64::from(band) / f64::from(bands));
        Ring { centre: centre - DVec3::Y * radius * cos, radius: radius * sin }
    };
    (0..=bands).map(ring).collect()
}

/// The closed surface through `rings`, which follow each other along `axis`. The first and the last are poles.
fn revolve(rings: &[Ring], axis: DVec3, sides: u32, points: &mut Vec<DVec3>) -> Vec<[u32; 3]> {
    let across = axis.any_orthonormal_vector();
    let ahead = axis.cross(across);
    let last = rings.len() as u32 - 1;
    let bottom = points.len() as u32;
    points.extend([rings[0].centre, rings[last as usize].centre]);
    for ring in &rings[1..last as usize] {
        for side in 0..sides {
            let (sin, cos) = libm::sincos(TAU * f64::from(side) / f64::from(sides));
            points.push(ring.centre + ring.radius * (cos * across + sin * ahead));
        }
    }
    let vertex = |ring: u32, side: u32| match ring {
        0 => bottom,
        _ if ring == last => bottom + 1,
        _ => bottom + 2 + (ring - 1) * sides + side % sides,
    };
    let mut triangles = Vec::new();
    for ring in 1..last {
        for side in 0..sides {
            triangles.push([vertex(ring, side), vertex(ring, side + 1), vertex(ring + 1, side + 1)]);
            triangles.push([vertex(ring, side + 1), vertex(ring, side), vertex(ring - 1, side)]);
        }
    }
    triangles
}
