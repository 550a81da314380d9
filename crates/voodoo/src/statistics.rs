//! The board's performance counters.

/// What a device has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Triangles submitted.
    pub triangles: u64,
    /// Triangles that were neither culled nor degenerate.
    pub triangles_drawn: u64,
    /// Pixels that primitives covered within the clip window.
    pub covered: u64,
    /// Covered pixels that failed the depth test.
    pub depth_failed: u64,
    /// Pixels that passed the depth test and matched the chroma key.
    pub keyed: u64,
    /// Pixels that passed the depth test and the chroma key, and failed the alpha test.
    pub alpha_failed: u64,
    /// Pixels that were cleared.
    pub cleared: u64,
}

impl Statistics {
    /// Adds the pixel counts of one thread. Triangles are counted at submission, by the device alone.
    pub(crate) fn add_pixels(&mut self, thread: Self) {
        self.covered += thread.covered;
        self.depth_failed += thread.depth_failed;
        self.keyed += thread.keyed;
        self.alpha_failed += thread.alpha_failed;
        self.cleared += thread.cleared;
    }
}
