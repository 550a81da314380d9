//! The instructions of a display list: a surface's address, a control word, and for a branch an operand.

/// How a surface's vertices are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    /// As one filled polygon.
    Polygon,
    /// As a chain of lines.
    Lines,
    /// As a dot each.
    Dots,
}

/// When an instruction branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Whichever way its surface faces.
    Always,
    /// If its surface faces the camera.
    IfVisible,
    /// If its surface faces away.
    IfHidden,
}

/// A step of a display list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// The address of its first word.
    pub address: u16,
    /// The address of the surface that it draws or tests.
    pub surface: u16,
    /// Its second word: flags, the style in bits 8 and 9, and the colour in bits 0 to 5.
    pub control: u16,
    /// When it branches, and the address that it branches to.
    pub branch: Option<(Condition, u16)>,
}

impl Instruction {
    /// In `control`: it branches, and an operand follows.
    pub const BRANCH: u16 = 0x8000;
    /// In `control`: the operand is an address, as opposed to an offset from the operand's own.
    const ABSOLUTE: u16 = 0x4000;
    /// In `control`: the surface is tested and not drawn; the branch is taken if it is hidden.
    pub const IF_HIDDEN: u16 = 0x2000;
    /// In `control`: the surface is tested and not drawn; the branch is taken if it is visible.
    pub const IF_VISIBLE: u16 = 0x1000;
    /// In `control`: light is added to the colour.
    pub const SHADE: u16 = 0x0040;

    /// Decodes the words at `address`. There is an `operand` if `control` has [`BRANCH`](Self::BRANCH).
    pub(super) fn decode(address: u16, surface: u16, control: u16, operand: Option<u16>) -> Self {
        let condition = match control & (Self::IF_VISIBLE | Self::IF_HIDDEN) {
            Self::IF_VISIBLE => Condition::IfVisible,
            Self::IF_HIDDEN => Condition::IfHidden,
            _ => Condition::Always,
        };
        let base = if control & Self::ABSOLUTE == 0 { address + 2 } else { 0 };
        let branch = operand.map(|operand| (condition, base.wrapping_add(operand)));
        Self { address, surface, control, branch }
    }

    /// How it draws its surface, if it does.
    pub fn style(&self) -> Option<Style> {
        if self.control & (Self::IF_VISIBLE | Self::IF_HIDDEN) != 0 {
            return None;
        }
        match self.control >> 8 & 3 {
            0 => Some(Style::Polygon),
            1 => Some(Style::Lines),
            2 => Some(Style::Dots),
            _ => None,
        }
    }

    /// Its palette index, before any light.
    pub fn color(&self) -> u8 {
        self.control as u8 & 63
    }

    /// The address after it.
    pub fn end(&self) -> u16 {
        self.address + 2 + u16::from(self.branch.is_some())
    }

    /// The address at which the list goes on, given whether its surface faces the camera.
    pub(super) fn next(&self, is_visible: bool) -> u16 {
        match self.branch {
            Some((Condition::Always, target)) => target,
            Some((Condition::IfVisible, target)) if is_visible => target,
            Some((Condition::IfHidden, target)) if !is_visible => target,
            _ => self.end(),
        }
    }

    /// The addresses at which the list may go on from some view: the branch's target first.
    ///
    /// An instruction with both test bits set is taken to have both, though a walk always branches there.
    pub fn successors(&self) -> impl Iterator<Item = u16> + use<> {
        let target = self.branch.map(|(_, target)| target);
        let is_jump = target.is_some() && self.control & (Self::IF_VISIBLE | Self::IF_HIDDEN) == 0;
        let following = (!is_jump).then_some(self.end());
        target.into_iter().chain(following)
    }
}
