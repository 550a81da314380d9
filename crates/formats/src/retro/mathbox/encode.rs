//! Any scene as one mathbox object, whose branches walk a BSP tree.

use std::collections::HashMap;

use glam::{DAffine3, DVec3, DVec4, I64Vec3, Vec3};
use rastrum_scene::retro::irobot::bsp::{self, Branch, Piece};
use rastrum_scene::retro::irobot::{Hues, Instruction, LAST, NO_NORMAL, ROM};
use rastrum_scene::retro::jaguar::FLIP;
use rastrum_scene::{Mesh, Scene};

use super::chips::{CHIPS, split};
use crate::base::error::Error;
use crate::base::files::pack;
use crate::model::export::Export;
use crate::model::feature::Feature;

/// A model keeps its size if it reaches this far from the origin, and is otherwise centred and scaled to [`FITTED`].
const USABLE: std::ops::Range<f64> = 100.0..8000.0;
const FITTED: f64 = 500.0;
/// A corner this near to a plane is in it; rounding moves it nearly as far.
const THICKNESS: f64 = 0.25;
/// Far more than any tree that fits can take.
const EFFORT: usize = 1 << 28;
/// An offset has 14 bits, and a record four words.
const MOST_RECORDS: usize = 4096;
/// A triangle's surface and instruction.
const LEAST_WORDS: usize = 6;
const LINES: u16 = 0x100;

pub(crate) fn write(scene: &Scene, export: &mut Export) -> Result<(), Error> {
    use Feature::*;
    export.warn_of(scene, &[Textures, Transparency, Normals, Animation, Cameras, Lights]);
    let fit = export.fit(scene, USABLE, FITTED);
    let refusal = |qualifier: &str, needed: usize, available: usize, what: &str| {
        let cause =
            format_args!("the model needs {qualifier}{needed} words{what}, and {available} are available; simplify it");
        Error::new(export.name, cause)
    };
    let pose = scene.pose(0.0);
    let least = scene.placed_meshes(&pose).map(|(mesh, _)| scene.meshes[mesh].polygons.len() * LEAST_WORDS).sum();
    let mut encoder = Encoder::default();
    let tree = (least <= 2 * ROM.len()).then(|| {
        let pieces = scene
            .placed_meshes(&pose)
            .flat_map(|(mesh, to_world)| pieces(scene, &scene.meshes[mesh], FLIP * fit * to_world));
        bsp::build(pieces.collect(), THICKNESS, EFFORT)
    });
    encoder.emit(&tree.flatten().ok_or_else(|| refusal("at least ", least, ROM.len(), ""))?);

    let needed = 4 * encoder.records.len() + encoder.surfaces.len() + encoder.code.len() + 2;
    if needed > ROM.len() {
        return Err(refusal("", needed, ROM.len(), ""));
    } else if encoder.records.len() > MOST_RECORDS {
        return Err(refusal("", 4 * encoder.records.len(), 4 * MOST_RECORDS, " for its points and normals"));
    }
    let files: Vec<_> =
        CHIPS.iter().map(|chip| format!("136029-{}.bin", chip.number)).zip(split(&encoder.link())).collect();
    export.bytes = pack(&files).map_err(|error| Error::new(export.name, error))?;
    Ok(())
}

enum Word {
    Plain(u16),
    /// So many words into the surfaces.
    Surface(usize),
    /// The way to a label.
    Label(Label),
}

/// A branch of the tree, and a place in its code.
type Label = (usize, Place);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Front,
    Back,
    Done,
}

/// What is still to be emitted.
enum Task<'a> {
    Subtree(Option<usize>),
    Draw(&'a Piece),
    /// With the test's bits, or with none to draw the piece and jump.
    Branch(&'a Piece, u16, Label),
    Mark(Label),
}

#[derive(Default)]
struct Encoder {
    /// Each with its tag: 0 for a normal and 1 for a point.
    records: Vec<(I64Vec3, u16)>,
    record_places: HashMap<(I64Vec3, u16), usize>,
    surfaces: Vec<u16>,
    surface_places: HashMap<Vec<u16>, usize>,
    code: Vec<Word>,
    labels: HashMap<Label, usize>,
}

impl Encoder {
    /// Each subtree is written once, and no view runs an instruction twice.
    fn emit(&mut self, tree: &[Branch]) {
        let mut tasks = vec![Task::Subtree(Some(0))];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Subtree(branch) => {
                    tasks.extend(branch.into_iter().flat_map(|branch| layout(branch, &tree[branch])).rev())
                }
                Task::Draw(piece) => self.instruction(piece, piece.source as u16),
                Task::Branch(piece, test, label) => {
                    self.instruction(piece, Instruction::BRANCH | if test == 0 { piece.source as u16 } else { test });
                    self.code.push(Word::Label(label));
                }
                Task::Mark(label) => drop(self.labels.insert(label, self.code.len())),
            }
        }
    }

    fn instruction(&mut self, piece: &Piece, control: u16) {
        let mut record = |vector: DVec3, tag: u16| {
            let record = (vector.round().as_i64vec3(), tag);
            let place = self.record_places.entry(record).or_insert_with(|| {
                self.records.push(record);
                self.records.len() - 1
            });
            (*place % MOST_RECORDS * 4) as u16
        };
        let mut words = vec![piece.plane.map_or(NO_NORMAL, |plane| record(plane.truncate() * -16_384.0, 0))];
        words.extend(piece.points.iter().map(|&point| record(point, 1)));
        words[piece.points.len()] |= LAST;
        let place = *self.surface_places.entry(words).or_insert_with_key(|words| {
            self.surfaces.extend(words);
            self.surfaces.len() - words.len()
        });
        self.code.extend([Word::Surface(place), Word::Plain(control)]);
    }

    /// The whole ROM: the vertex table, the surfaces, the object, and zeros, which never scan as anything.
    fn link(&self) -> Vec<u16> {
        let mut rom: Vec<_> =
            self.records.iter().flat_map(|&(at, tag)| [at.x as u16, at.y as u16, at.z as u16, tag]).collect();
        rom.last_mut().into_iter().for_each(|tag| *tag |= LAST);
        let surfaces = usize::from(ROM.start) + rom.len();
        rom.extend(self.surfaces.iter().copied().chain([ROM.start]));
        rom.extend(self.code.iter().enumerate().map(|(at, word)| match word {
            Word::Plain(word) => *word,
            Word::Surface(place) => (surfaces + place) as u16,
            Word::Label(label) => self.labels[label].wrapping_sub(at) as u16,
        }));
        rom.push(LAST);
        rom.resize(ROM.len(), 0);
        rom
    }
}

fn layout(number: usize, Branch { plane, pieces, sides: [back, front] }: &Branch) -> Vec<Task<'_>> {
    let facing = |piece: &Piece| piece.plane.map_or(0.0, |own| DVec4::dot(own.with_w(0.0), *plane));
    let seen_from = |side: f64| pieces.iter().filter(move |piece| facing(piece) * side >= 0.0);
    let (back, front, all) = (Task::Subtree(*back), Task::Subtree(*front), pieces.iter().map(Task::Draw));
    let is_one_way = pieces.iter().all(|piece| facing(piece) > 0.0);
    let Some(test) = pieces.iter().find(|piece| piece.plane == Some(*plane)) else { return all.collect() };
    match (&back, &front) {
        // Whoever sees these faces is in front of them, and to anyone else the order is nothing.
        (Task::Subtree(None), Task::Subtree(None)) => all.collect(),
        (_, Task::Subtree(None)) if is_one_way => [back].into_iter().chain(all).collect(),
        (Task::Subtree(None), _) if is_one_way => all.chain([front]).collect(),
        _ => {
            let branch = |bits, place| Task::Branch(test, bits, (number, place));
            let mut tasks =
                vec![branch(Instruction::IF_VISIBLE, Place::Back), Task::Mark((number, Place::Front)), front];
            tasks.extend(
                [branch(Instruction::IF_VISIBLE, Place::Done)].into_iter().chain(seen_from(-1.0).map(Task::Draw)),
            );
            tasks.extend([Task::Mark((number, Place::Back)), back, branch(Instruction::IF_HIDDEN, Place::Done)]);
            let mut fronts = seen_from(1.0);
            let last = fronts.next_back().map(|last| Task::Branch(last, 0, (number, Place::Front)));
            tasks.extend(fronts.map(Task::Draw).chain(last).chain([Task::Mark((number, Place::Done))]));
            tasks
        }
    }
}

/// If every edge is matched by one that runs the other way, a multiple of the volume; below 0 if it is inside out.
fn enclosed_volume(mesh: &Mesh) -> Option<f64> {
    let (mut edges, mut volume) = (HashMap::new(), 0.0);
    for corners in mesh.polygons.iter().map(|polygon| polygon.corners).filter(|corners| corners.len() > 2) {
        let point = |corner: &u32| mesh.positions[*corner as usize] + Vec3::ZERO;
        for (from, to) in corners.iter().map(point).zip(corners.iter().cycle().skip(1).map(point)) {
            volume += point(&corners[0]).as_dvec3().dot(from.as_dvec3().cross(to.as_dvec3()));
            let [from, to] = [from, to].map(|at| at.to_array().map(f32::to_bits));
            *edges.entry((from.min(to), from.max(to))).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    edges.values().all(|&balance| balance == 0).then_some(volume)
}

/// A mesh's pieces, each with its control word as its source.
fn pieces(scene: &Scene, mesh: &Mesh, transform: DAffine3) -> Vec<Piece> {
    let (hues, volume, mut pieces) = (Hues::default(), enclosed_volume(mesh), Vec::new());
    mesh.for_each_piece(transform, |polygon, piece| {
        let (material, color) =
            (&scene.materials[polygon.material as usize], scene.polygon_color(mesh, polygon, true).truncate());
        let control = match piece.plane {
            Some(_) if !material.unlit => Instruction::SHADE | u16::from(hues.ramp_for(color)),
            _ => u16::from(hues.entry_for(color)) | if piece.points.len() == 2 { LINES } else { 0 },
        };
        // A surface with no normal would lose its shade, so the back of one is a surface of its own.
        let is_two_sided = material.double_sided && piece.plane.is_some();
        let [has_front, has_back] =
            volume.filter(|_| is_two_sided).map_or([true, is_two_sided], |volume| [volume >= 0.0, volume < 0.0]);
        let back = has_back.then(|| Piece {
            points: piece.points.iter().rev().copied().collect(),
            plane: piece.plane.map(|it| -it),
            source: control.into(),
        });
        pieces.extend(has_front.then_some(Piece { source: control.into(), ..piece }).into_iter().chain(back));
    });
    pieces
}
