//! How much a file may ask for. Each refusal names the flag that raises its limit; `docs/limits.md` lists them.

use std::fmt::Arguments;

use crate::base::error::Error;

/// A decoded texel is RGBA8.
const BYTES_PER_TEXEL: u64 = 4;
/// About what a texel takes in all: as it is decoded, and then with its mipmaps.
const PEAK_BYTES_PER_TEXEL: u64 = 14;
/// Drawing a placed part takes about the memory of this many triangles.
const TRIANGLES_PER_PART: u64 = 200;
/// An allocation below this size is assumed to succeed.
const ALWAYS_AVAILABLE_BYTES: u64 = 64 << 20;

/// The sizes above which input is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one file.
    pub file_bytes: u64,
    /// Triangles in a scene, each instance of a mesh counted.
    pub triangles: u64,
    /// Pixels along either side of a texture.
    pub image_side: u32,
    /// Levels of a hierarchy.
    pub nesting: usize,
    /// Levels of files that include each other.
    pub includes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { file_bytes: 2 << 30, triangles: 200_000_000, image_side: 16_384, nesting: 1024, includes: 32 }
    }
}

impl Limits {
    /// The most bytes of samples that a sound may unpack to: by default, 25 minutes of music.
    pub fn sample_bytes(&self) -> u64 {
        self.file_bytes / 8
    }

    /// The most bytes that a file may take by using parts of itself again and again.
    pub(crate) fn repeat_bytes(&self) -> u64 {
        self.file_bytes / 4
    }

    pub(crate) fn check_file(&self, name: &str, bytes: u64) -> Result<(), Error> {
        let limit = self.file_bytes;
        let cause = format_args!("the file is over the limit of {limit} bytes; raise it with --max-file-size");
        refuse_if(bytes > limit, name, cause)
    }

    pub(crate) fn check_triangles(&self, name: &str, count: u64) -> Result<(), Error> {
        let limit = self.triangles;
        let cause = format_args!("{count} triangles are over the limit of {limit}; raise it with --max-triangles");
        refuse_if(count > limit, name, cause)
    }

    /// Checks a count of parts: one for each material of each instance of a mesh. Lowering the limit on triangles does
    /// not lower this one.
    pub(crate) fn check_parts(&self, name: &str, count: u64) -> Result<(), Error> {
        let limit = self.triangles.max(Self::default().triangles) / TRIANGLES_PER_PART;
        let cause = format_args!("{count} placed parts are over the limit of {limit}; raise it with --max-triangles");
        refuse_if(count > limit, name, cause)
    }

    /// Checks the texels of all of a model's textures together. Lowering the limit on files does not lower this one.
    pub(crate) fn check_textures(&self, name: &str, texels: u64) -> Result<(), Error> {
        let limit = self.file_bytes.max(Self::default().file_bytes);
        let cause = format_args!("the model's textures come to over {limit} bytes; raise that with --max-file-size");
        refuse_if(texels.saturating_mul(BYTES_PER_TEXEL) > limit, name, cause)?;
        check_memory(name, texels.saturating_mul(PEAK_BYTES_PER_TEXEL))
    }

    /// Checks the bytes that one picture unpacks to. Lowering the limit on files does not lower this one.
    pub(crate) fn check_unpacked_picture(&self, name: &str, bytes: u64) -> Result<(), Error> {
        let limit = self.file_bytes.max(Self::default().file_bytes);
        let cause = format_args!("the picture unpacks to over {limit} bytes; raise that with --max-file-size");
        refuse_if(bytes > limit, name, cause)?;
        check_memory(name, bytes)
    }

    pub(crate) fn check_nesting(&self, name: &str, depth: usize) -> Result<(), Error> {
        let limit = self.nesting;
        let cause = format_args!("the hierarchy is over the limit of {limit} levels; raise it with --max-nesting");
        refuse_if(depth > limit, name, cause)
    }

    pub(crate) fn check_includes(&self, name: &str, depth: usize) -> Result<(), Error> {
        let limit = self.includes;
        let cause = format_args!(
            "includes are over the limit of {limit} levels; unless a file includes itself, raise it with --max-includes"
        );
        refuse_if(depth > limit, name, cause)
    }

    /// Checks the memory that a file takes by using parts of itself again and again, by which a small file could
    /// otherwise expand without bound.
    pub(crate) fn check_repeats(&self, name: &str, bytes: u64) -> Result<(), Error> {
        let limit = self.repeat_bytes();
        let cause = format_args!(
            "its repeated parts come to over {limit} bytes, a quarter of the limit; raise that with --max-file-size"
        );
        refuse_if(bytes > limit, name, cause)
    }

    pub(crate) fn check_image(&self, name: &str, width: u32, height: u32) -> Result<(), Error> {
        let limit = self.image_side;
        let cause = format_args!(
            "{width}x{height} pixels are over the limit of {limit} a side; raise it with --max-texture-size"
        );
        refuse_if(width.max(height) > limit, name, cause)
    }
}

/// Refuses work that needs more `bytes` than the system will give, since running out half way aborts the program.
pub fn check_memory(name: &str, bytes: u64) -> Result<(), Error> {
    let fits = bytes < ALWAYS_AVAILABLE_BYTES || usize::try_from(bytes).is_ok_and(can_allocate);
    let cause = format_args!("it needs about {} MiB of memory, more than there is", bytes >> 20);
    refuse_if(!fits, name, cause)
}

fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let succeeded = trial.try_reserve_exact(bytes).is_ok();
    // Otherwise the compiler may remove the allocation.
    std::hint::black_box(trial);
    succeeded
}

fn refuse_if(is_over: bool, name: &str, cause: Arguments) -> Result<(), Error> {
    if is_over { Err(Error::new(name, cause)) } else { Ok(()) }
}
