//! 3MF: a zip of XML parts, whose objects are meshes or assemblies of other objects. It has z up.
//!
//! Each module imports only from those above it:
//!
//! | module | subject |
//! | --- | --- |
//! | [`tag`], [`xml`] | elements and attributes, without those of unknown namespaces |
//! | [`package`] | the relationships that name the start part and the thumbnail |
//! | [`property`], [`layers`] | colours and textures, and how they are laid over each other |
//! | [`slicer`] | what slicers add: plates, filaments, paint and modifiers |
//! | [`object`], [`lattice`], [`part`] | one model part, parsed |
//! | [`appearance`], [`mesh`] | the materials and the mesh of one object |
//! | [`build`] | the instances of objects that the build asks for |
//! | [`preview`] | the picture that stands in for a sliced plate |
//! | [`read`](mod@read) | choosing what to show, and making the scene |

mod appearance;
mod build;
mod lattice;
mod layers;
mod mesh;
mod object;
mod package;
mod part;
mod preview;
mod property;
mod read;
mod slicer;
mod tag;
mod xml;

pub(crate) use package::is_package;
pub(crate) use read::read;
