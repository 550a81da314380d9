//! What slicers add to a package: Bambu Studio and OrcaSlicer, which write the same files, PrusaSlicer and Cura.
//!
//! None of it is specified. A project keeps its [`settings`] and the colours of its [`filaments`] in files of its own,
//! and [`paint`] in an attribute of each triangle.

pub(super) mod filaments;
pub(super) mod paint;
pub(super) mod settings;

/// A filament's number, counted from 1. Slicers also call it an extruder.
pub(super) type Filament = u32;
