//! A BSP tree as a list of steps that draws it from back to front for any view.
//!
//! A display list has jumps but no calls, and the ROM has no room for a subtree to be written once for each order. So
//! a node tests its plane again after each subtree, to learn whether that was the first or the second:
//!
//! ```text
//!         if the viewer is in front, jump to Back
//! Front:  the front subtree
//!         if the viewer is in front, jump to Done
//!         the node's pieces that are seen from behind
//! Back:   the back subtree
//!         if the viewer is behind, jump to Done
//!         the node's pieces that are seen from the front, and jump to Front
//! Done:
//! ```
//!
//! No view runs a step twice.

use rastrum_scene::retro::irobot::bsp::{Branch, Piece};

/// An instruction of a display list, or a label between two.
pub(super) enum Step<'a> {
    Draw(&'a Piece),
    DrawAndJump(&'a Piece, Label),
    /// Jumps if the piece faces the viewer, without drawing it.
    JumpIfVisible(&'a Piece, Label),
    /// Jumps if the piece faces away from the viewer, without drawing it.
    JumpIfHidden(&'a Piece, Label),
    Label(Label),
}

/// A point in the steps of the tree's node with this index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Front(usize),
    Back(usize),
    Done(usize),
}

/// A part of a node's steps.
enum Item<'a> {
    Step(Step<'a>),
    /// All the steps of the node with this index, if there is one.
    Subtree(Option<usize>),
}

/// The steps that draw `tree`, whose root is its first node.
pub(super) fn back_to_front(tree: &[Branch]) -> Vec<Step<'_>> {
    let mut steps = Vec::new();
    // A tree may be too deep for recursion.
    let mut stack = vec![Item::Subtree(Some(0))];
    while let Some(item) = stack.pop() {
        match item {
            Item::Step(step) => steps.push(step),
            Item::Subtree(Some(index)) => stack.extend(lay_out(index, &tree[index]).into_iter().rev()),
            Item::Subtree(None) => {}
        }
    }
    steps
}

/// The items of the tree's node at `index`, with no tests where one order suits every view.
fn lay_out(index: usize, node: &Branch) -> Vec<Item<'_>> {
    let mut items: Vec<_> = node.pieces.iter().map(draw).collect();
    let Some(splitter) = node.pieces.iter().find(|piece| piece.plane == Some(node.plane)) else {
        // Only lines and dots are left.
        return items;
    };
    // If all pieces face the front, whoever sees them is in front, and to anyone else their order does not matter.
    let all_face_front = node.pieces.iter().all(|piece| facing(piece, node) > 0.0);
    let [back, front] = node.sides;
    match (back, front) {
        (None, None) => {}
        (Some(_), None) if all_face_front => items.insert(0, Item::Subtree(back)),
        (None, Some(_)) if all_face_front => items.push(Item::Subtree(front)),
        _ => return lay_out_with_tests(index, node, splitter),
    }
    items
}

/// The general layout. `splitter` is a piece that lies in the node's plane and faces its front.
fn lay_out_with_tests<'a>(index: usize, node: &'a Branch, splitter: &'a Piece) -> Vec<Item<'a>> {
    let [back, front] = node.sides;
    let seen_from_behind = node.pieces.iter().filter(|piece| facing(piece, node) <= 0.0);
    let mut seen_from_front = node.pieces.iter().filter(|piece| facing(piece, node) >= 0.0);
    let last_seen_from_front = seen_from_front.next_back();

    let mut items = vec![
        Item::Step(Step::JumpIfVisible(splitter, Label::Back(index))),
        Item::Step(Step::Label(Label::Front(index))),
        Item::Subtree(front),
        Item::Step(Step::JumpIfVisible(splitter, Label::Done(index))),
    ];
    items.extend(seen_from_behind.map(draw));
    items.push(Item::Step(Step::Label(Label::Back(index))));
    items.push(Item::Subtree(back));
    items.push(Item::Step(Step::JumpIfHidden(splitter, Label::Done(index))));
    items.extend(seen_from_front.map(draw));
    if let Some(last) = last_seen_from_front {
        items.push(Item::Step(Step::DrawAndJump(last, Label::Front(index))));
    }
    items.push(Item::Step(Step::Label(Label::Done(index))));
    items
}

fn draw(piece: &Piece) -> Item<'_> {
    Item::Step(Step::Draw(piece))
}

/// Positive if `piece` faces the front of the node's plane, negative if its back, and zero for a line or a dot.
fn facing(piece: &Piece, node: &Branch) -> f64 {
    piece.plane.map_or(0.0, |plane| plane.with_w(0.0).dot(node.plane))
}
