//! world.dat: the scene of the Spotlight demo engine. It has no signature, and z is up.
//!
//! Nearly every field is a little-endian word of 32 bits. In order, a file holds:
//!
//! 1. how many records of each kind follow;
//! 2. a palette, a bitmap of palette indices, and the table of the textures in that bitmap;
//! 3. trees of objects, depth first: meshes, cameras, lights, the targets that those aim at, and bounds;
//! 4. the vertices and *cubes* of a dungeon.

mod layout;
mod linking;
mod read;
mod tracks;
mod write;

pub(crate) use read::{read, sniff};
pub(crate) use write::write;
