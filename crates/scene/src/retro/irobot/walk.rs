//! Following a display list, as the mathbox did for one view.

use glam::I64Vec3;

use super::{Condition, DisplayList, Fault, Instruction, ROM, Style};

/// How an object lies before the camera.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// By rows, with 16,384 for 1.
    pub rotation: [I64Vec3; 3],
    /// In whole units.
    pub position: I64Vec3,
    /// The way in which the light travels, with 16,384 for 1.
    pub light: I64Vec3,
}

/// A surface that a walk draws.
#[derive(Clone, Copy, Debug)]
pub struct Stroke<'a> {
    /// What its points are.
    pub style: Style,
    /// Its entry of the palette, light included.
    pub color: u8,
    /// Whether that took light.
    pub is_shaded: bool,
    /// In the object's space.
    pub points: &'a [I64Vec3],
}

impl View {
    /// A point of the object in camera space.
    pub fn place(&self, point: I64Vec3) -> I64Vec3 {
        self.rotate(point) + self.position
    }

    fn rotate(&self, vector: I64Vec3) -> I64Vec3 {
        self.rotation.map(|row| row.dot(vector) >> 14).into()
    }
}

impl DisplayList {
    /// Hands `draw` what the mathbox would draw, in its order. `points` is working memory.
    ///
    /// # Errors
    /// A walk has no state but its place, so one that comes back to an instruction would never end.
    pub fn walk(&self, view: &View, points: &mut Vec<I64Vec3>, mut draw: impl FnMut(Stroke)) -> Result<(), Fault> {
        let (memory, mut visited) = (&*self.memory, [0_u64; ROM.end as usize / 64]);
        let (table, mut address) = (memory.word(self.address)?, self.address + 1);
        while let Some(instruction) = memory.instruction(address)? {
            let (bits, bit) = (&mut visited[usize::from(address) / 64], 1 << (address % 64));
            if std::mem::replace(bits, *bits | bit) & bit != 0 {
                return Err(Fault::Loop(address));
            }
            let surface = memory.surface(instruction.surface)?;
            let normal = surface
                .normal
                .map(|normal| memory.record(table, normal))
                .transpose()?
                .map(|normal| view.rotate(normal));
            let first = view.place(memory.record(table, surface.vertices[0])?);
            let is_visible = normal.is_none_or(|normal| normal.dot(first) > 0);
            if let Some(style) = instruction.style().filter(|_| is_visible) {
                points.clear();
                surface
                    .vertices
                    .iter()
                    .try_for_each(|&word| memory.record(table, word).map(|point| points.push(point)))?;
                let shade = normal
                    .filter(|_| instruction.control & Instruction::SHADE != 0)
                    .map(|normal| (normal.dot(view.light) >> 25).clamp(0, 7));
                draw(Stroke {
                    style,
                    color: (instruction.color() + shade.unwrap_or(0) as u8) & 63,
                    is_shaded: shade.is_some(),
                    points,
                });
            }
            address = match instruction.branch {
                Some((Condition::IfVisible, _)) if !is_visible => instruction.end(),
                Some((Condition::IfHidden, _)) if is_visible => instruction.end(),
                Some((_, target)) => target,
                None => instruction.end(),
            };
        }
        Ok(())
    }

    /// Each instruction that some view may reach, once, going straight on before branching; and faults on the way.
    pub fn instructions(&self) -> impl Iterator<Item = Result<Instruction, Fault>> {
        let (mut waiting, mut seen) = (vec![self.address.wrapping_add(1)], std::collections::HashSet::new());
        let next = move || {
            let address = std::iter::from_fn(|| waiting.pop()).find(|&address| seen.insert(address))?;
            let found = self.memory.instruction(address).transpose();
            waiting.extend(found.iter().flatten().flat_map(Instruction::successors));
            Some(found)
        };
        std::iter::from_fn(next).flatten()
    }
}

impl Stroke<'_> {
    /// Its polygon, or each of its lines or dots, as places in `points`. `is_open` leaves a chain of lines unclosed.
    pub fn pieces(
        &self,
        is_open: bool,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = usize> + Clone + use<>> + use<> {
        let count = self.points.len();
        let (pieces, size) = match self.style {
            Style::Dots => (count, 1),
            Style::Lines if count > 2 => (count - usize::from(is_open), 2),
            _ => (1, count),
        };
        (0..pieces).map(move |first| (first..first + size).map(move |at| at % count))
    }
}
