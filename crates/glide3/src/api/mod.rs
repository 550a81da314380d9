//! The exported functions that are not the same in Glide 2, by subject.

mod drawing;
mod extensions;
mod frames;
mod geometry;
mod modes;
mod queries;
mod startup;
mod textures;
