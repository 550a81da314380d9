//! 3MF: a zip of XML parts, whose objects are meshes or assemblies of other objects. It has z up.
//!
//! [`part`] parses one XML part, with [`tag`] for its attributes. [`read`](mod@read) follows the root part's build
//! items through their components, and makes a node of each.

mod part;
mod read;
mod tag;

pub(crate) use read::{read, root_part};
