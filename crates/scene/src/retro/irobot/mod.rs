//! Objects as the mathbox of Atari's I, Robot held them.
//!
//! The machine had no depth buffer and sorted nothing. An object is a *display list*: a small program that draws
//! surfaces, and branches on which way a surface faces so that they come out far to near for any view. A [`bsp`] tree
//! gives any other mesh such an order.
//!
//! Here x is right, y down and z away. Every address counts words of 16 bits.

pub mod bsp;
mod display_list;
mod instruction;
mod memory;
mod palette;
mod pieces;
mod space;

pub use display_list::{DisplayList, LIGHT, Stroke, View};
pub use instruction::{Condition, Instruction, Style};
pub use memory::{Fault, LAST, Memory, NO_NORMAL, OFFSET, ROM, Surface};
pub use palette::Hues;
pub use space::{FLIP, ONE};
