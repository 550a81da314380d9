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

    /// The counts in the program's pixels, each of which is drawn as `magnification` squared.
    pub(crate) fn reduced(self, magnification: u32) -> Self {
        let reduce = |count: u64| count / u64::from(magnification * magnification);
        let failures = [self.depth_failed, self.keyed, self.alpha_failed];
        // Each outcome is rounded on its own, so that the count of pixels that pass never falls.
        let passed = reduce(self.covered - failures.iter().sum::<u64>());
        let [depth_failed, keyed, alpha_failed] = failures.map(reduce);
        let covered = passed + depth_failed + keyed + alpha_failed;
        Self { covered, depth_failed, keyed, alpha_failed, cleared: reduce(self.cleared), ..self }
    }
}
