//! How much a file may ask for.

use std::fmt::Arguments;

use crate::base::error::Error;

/// A pixel as it is decoded, and then with its mipmaps, takes about this many bytes.
const BYTES_A_TEXEL: u64 = 14;
/// Drawing a placed part takes about the memory of this many triangles.
const TRIANGLES_A_PART: u64 = 200;

/// Refuses work for which the system would not give `bytes`, where running out half way would abort the program.
pub fn check_memory(name: &str, bytes: u64) -> Result<(), Error> {
    const NEVER_IN_DOUBT: u64 = 1 << 26;
    let mut trial = Vec::<u8>::new();
    let fits =
        bytes < NEVER_IN_DOUBT || usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // Otherwise the compiler may drop the trial.
    std::hint::black_box(trial);
    let cause = format_args!("it needs about {} MiB of memory, more than there is", bytes >> 20);
    refuse_if(!fits, name, cause)
}

fn refuse_if(is_over: bool, name: &str, cause: Arguments) -> Result<(), Error> {
    if is_over { Err(Error::new(name, cause)) } else { Ok(()) }
}

/// The sizes above which input is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one file.
    pub file_bytes: u64,
    /// Triangles in a scene, each placing of a mesh counted.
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

    /// `count` is the materials of each mesh, each placing counted.
    pub(crate) fn check_parts(&self, name: &str, count: u64) -> Result<(), Error> {
        let limit = self.triangles.max(Self::default().triangles) / TRIANGLES_A_PART;
        let cause = format_args!("{count} placed parts are over the limit of {limit}; raise it with --max-triangles");
        refuse_if(count > limit, name, cause)
    }

    /// `texels` is those of all of a model's textures so far.
    pub(crate) fn check_textures(&self, name: &str, texels: u64) -> Result<(), Error> {
        let limit = self.file_bytes.max(Self::default().file_bytes);
        let cause = format_args!("the model's textures come to over {limit} bytes; raise that with --max-file-size");
        refuse_if(texels.saturating_mul(4) > limit, name, cause)?;
        check_memory(name, texels.saturating_mul(BYTES_A_TEXEL))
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

    /// `bytes` is the memory taken by using parts of a model again and again.
    pub(crate) fn check_repeats(&self, name: &str, bytes: u64) -> Result<(), Error> {
        let limit = self.file_bytes / 4;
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
