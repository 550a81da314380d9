//! Rastrum.
