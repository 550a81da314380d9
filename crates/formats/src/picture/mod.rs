//! Picture files.

mod read;
mod write;

pub use read::read_image;
pub use write::{ImageWriter, image_writer, writable_image_extensions};
