//! A model as the source text that 3DSCONV wrote, to the byte.

mod assembly;
mod c;
mod fixed_point;
mod n3d;
mod old;
mod settings;

use std::fmt::{self, Formatter};

pub use settings::{Listing, Syntax};

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.syntax {
            Syntax::N3d => n3d::write_still(f, self),
            Syntax::Animated { rate } => n3d::write_animated(f, self, rate),
            Syntax::Old => old::write(f, self),
            Syntax::C | Syntax::CFloat => c::write(f, self),
        }
    }
}
