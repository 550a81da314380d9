//! Glide 2.4x for C programs: a thin layer over [`rastrum_voodoo::Device`]. `include/` declares what it exports.
//!
//! Every export takes the one lock, turns numbers into the device's types, and reports what is wrong to the error
//! callback. All that is `unsafe` is in `boundary`.

mod board;
mod boundary;
mod codes;
mod drawing;
mod files;
mod frame_buffer;
mod handles;
mod modes;
mod output;
mod presets;
mod session;
mod textures;
mod utilities;
mod writes;
