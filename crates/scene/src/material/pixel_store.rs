//! Where an image's pixels are kept.
//!
//! A renderer needs a map as a texture with mipmaps, and seldom as an image again. Keeping both would double the memory
//! of a textured model. So pixels that can be decoded again from a file may be taken away, to become the texture.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

type Pixels = Vec<[u8; 4]>;

/// Pixels that are pinned, movable or gone. The last two only if their owner can decode them again.
#[derive(Debug)]
pub(super) struct PixelStore {
    /// Pixels that have been lent for as long as the store lives.
    pinned: OnceLock<Pixels>,
    /// Pixels that nothing refers to.
    movable: Mutex<Option<Pixels>>,
}

impl PixelStore {
    pub fn pinned(pixels: Pixels) -> Self {
        Self { pinned: pixels.into(), movable: Mutex::default() }
    }

    /// Lets the pixels be taken.
    pub fn unpin(&mut self) {
        if let Some(pixels) = self.pinned.take() {
            *self.movable() = Some(pixels);
        }
    }

    /// The pixels, which stay from then on. If they are gone, `decode` makes them again.
    #[inline]
    pub fn pin(&self, decode: impl FnOnce() -> Pixels) -> &[[u8; 4]] {
        self.pinned.get_or_init(|| self.take().unwrap_or_else(decode))
    }

    /// The pixels, if they are pinned.
    pub fn pinned_mut(&mut self) -> Option<&mut Pixels> {
        self.pinned.get_mut()
    }

    /// The pixels themselves if they are movable, or else a loan of them.
    pub fn take_or_pin(&self, decode: impl FnOnce() -> Pixels) -> Cow<'_, [[u8; 4]]> {
        self.take().map_or_else(|| self.pin(decode).into(), Cow::Owned)
    }

    /// Passes the pixels to `read`, and leaves movable ones movable.
    pub fn peek<T>(&self, decode: impl FnOnce() -> Pixels, read: impl FnOnce(&[[u8; 4]]) -> T) -> T {
        if let Some(pixels) = self.movable().as_deref() {
            return read(pixels);
        }
        read(self.pin(decode))
    }

    fn take(&self) -> Option<Pixels> {
        self.movable().take()
    }

    fn movable(&self) -> MutexGuard<'_, Option<Pixels>> {
        self.movable.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
