//! The dialects of PLG, named apart from the reader so that the reader is free to change.

use rastrum_formats as formats;

/// The families of programs that share PLG's syntax, but not what its colours and winding mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// REND386, VR-386 and AVRIL.
    Rend386,
    /// The engine of *Black Art of 3D Game Programming*.
    BlackArt,
    /// The engine of *Tricks of the 3D Game Programming Gurus*.
    Gurus,
}

impl Dialect {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.for_reader().name()
    }

    pub(crate) fn for_reader(self) -> formats::Dialect {
        match self {
            Self::Rend386 => formats::Dialect::Rend386,
            Self::BlackArt => formats::Dialect::BlackArt,
            Self::Gurus => formats::Dialect::Gurus,
        }
    }

    pub(crate) fn from_reader(dialect: formats::Dialect) -> Option<Self> {
        [Self::Rend386, Self::BlackArt, Self::Gurus].into_iter().find(|ours| ours.for_reader() == dialect)
    }
}
