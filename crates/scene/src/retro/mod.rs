//! What each period engine knows about a scene beyond the shared model, as [`Extension`](crate::Extension)s.
//!
//! A format's reader attaches these, and the engine's look and writer find them again. Nothing else needs to know them.

pub mod flythrough;
pub mod irobot;
pub mod jaguar;
pub mod spotlight;
