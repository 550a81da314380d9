//! The dialects of PLG, which a caller may choose between and is told of.

/// The families of programs that share PLG's syntax, but not what its colours and winding mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// REND386, VR-386 and AVRIL.
    Rend386,
    /// André LaMothe's *Black Art of 3D Game Programming*.
    BlackArt,
    /// His *Tricks of the 3D Game Programming Gurus*, which calls the format PLX.
    Gurus,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[Self::Rend386, Self::BlackArt, Self::Gurus];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rend386 => "rend386",
            Self::BlackArt => "blackart",
            Self::Gurus => "gurus",
        }
    }
}
