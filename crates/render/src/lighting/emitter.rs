//! Where a light is.

/// A light at infinity or at a point. `V` is a vector type.
#[derive(Clone, Copy)]
pub(crate) enum Emitter<V> {
    /// The direction towards a light whose rays are parallel.
    Direction(V),
    /// The position of a light whose rays spread.
    Position(V),
}

impl<V: Copy> Emitter<V> {
    /// The direction or the position, whichever it has.
    #[inline(always)]
    pub fn vector(&self) -> V {
        let (Self::Direction(vector) | Self::Position(vector)) = *self;
        vector
    }

    #[inline(always)]
    pub fn has_position(&self) -> bool {
        matches!(self, Self::Position(_))
    }
}
