//! The bound on what a compressed file may unpack to.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::error::Error;
use crate::base::limits::Limits;

/// Models shrink to a tenth or a twentieth. A file that grows more than this, and grows large, is taken for a bomb.
const MAX_RATIO: u64 = 100;
/// Any file may unpack to the limit on files over this: by default, 256 MiB.
const FREE_SHARE: u64 = 8;

/// The bytes that may still be unpacked from a file. Clones share the count, so that it binds every member of every
/// container inside that file together.
#[derive(Clone)]
pub(crate) struct Allowance {
    total: u64,
    spent: Rc<Cell<u64>>,
}

impl Allowance {
    /// The allowance of a file of `packed_bytes`.
    pub fn new(packed_bytes: usize, limits: &Limits) -> Self {
        let free = limits.file_bytes.max(Limits::default().file_bytes) / FREE_SHARE;
        let plausible = (packed_bytes as u64).saturating_mul(MAX_RATIO).max(free);
        Self { total: plausible.min(limits.file_bytes), spent: Rc::default() }
    }

    pub fn remaining(&self) -> u64 {
        self.total - self.spent.get()
    }

    /// Like [`spend`](Self::spend), for bytes that have been unpacked already. They count even if they are refused.
    pub fn settle(&self, name: &str, bytes: u64) -> Result<(), Error> {
        self.spend(name, bytes).inspect_err(|_| self.spent.set(self.total))
    }

    /// Takes off the `bytes` that `name` unpacks to, or refuses them.
    pub fn spend(&self, name: &str, bytes: u64) -> Result<(), Error> {
        if bytes > self.remaining() {
            let total = self.total;
            let cause = format_args!("it unpacks to over the limit of {total} bytes; raise it with --max-file-size");
            return Err(Error::new(name, cause));
        }
        self.spent.set(self.spent.get() + bytes);
        Ok(())
    }
}
