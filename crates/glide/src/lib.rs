//! Glide 2.4x for C programs. `include/` declares what it exports, of which [`rastrum_glide_core`] defines all that is
//! the same in Glide 3.

#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

mod api;
mod handles;
