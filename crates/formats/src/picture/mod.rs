//! Picture and palette files.

mod gallery;
mod palette;
mod pcx;
mod read;
mod write;

pub(crate) use gallery::{Gallery, read_textures};
pub use palette::read_palette;
pub use pcx::{Indexed, read_pcx};
pub use read::{is_picture, read_image};
pub(crate) use write::png;
pub use write::{ImageWriter, grey_png, image_writer, writable_image_extensions};
