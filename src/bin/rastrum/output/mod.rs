//! Where results go. An output is checked before a model is read, so that a mistake in its name costs no time.

pub mod file;
pub mod film;
pub mod picture;
