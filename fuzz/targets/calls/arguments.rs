//! The arguments of Glide's calls, as a fuzzer's bytes choose them.

use std::sync::LazyLock;

/// Noise, as long as the largest mipmap chain or screen that a call may read.
static DATA: LazyLock<Vec<u32>> = LazyLock::new(|| (0..1 << 18).map(|at: u32| at.wrapping_mul(0x9E37_79B9)).collect());

pub struct Tape<'a>(pub std::slice::Iter<'a, u8>);

impl Tape<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.next().copied().unwrap_or(0)
    }

    pub fn bytes(&mut self) -> [u8; 4] {
        [(); 4].map(|()| self.byte())
    }
}

pub trait Argument {
    fn read(tape: &mut Tape) -> Self;
}

/// Mostly small, as Glide's codes are.
impl Argument for u32 {
    fn read(tape: &mut Tape) -> Self {
        match tape.byte() {
            0xF0.. => Self::from_le_bytes(tape.bytes()),
            0xE0.. => Self::from(tape.byte()) << 3,
            small => (small % 16).into(),
        }
    }
}

/// Mostly on the screen.
impl Argument for f32 {
    fn read(tape: &mut Tape) -> Self {
        match tape.byte() {
            0xF0.. => Self::from_le_bytes(tape.bytes()),
            small => Self::from(small) * 1.3,
        }
    }
}

#[repr(transparent)]
pub struct Data(*const u32);

impl Argument for Data {
    fn read(tape: &mut Tape) -> Self {
        Self(DATA[tape.byte().into()..].as_ptr())
    }
}

/// The side or the stride of a region, which the caller vouches for.
#[repr(transparent)]
pub struct Side(u32);

impl Argument for Side {
    fn read(tape: &mut Tape) -> Self {
        Self(tape.byte().into())
    }
}

#[repr(C)]
pub struct TexInfo([u32; 4], Data);

impl Argument for Box<TexInfo> {
    fn read(tape: &mut Tape) -> Self {
        Box::new(TexInfo([(); 4].map(|()| u32::read(tape)), Data::read(tape)))
    }
}

/// `GrLfbInfo_t`, which begins with its size.
pub type LfbInfo = Box<[u64; 4]>;

impl Argument for LfbInfo {
    fn read(_: &mut Tape) -> Self {
        Box::new([32, 0, 0, 0])
    }
}

/// Arguments stay alive until the call returns: C gets a borrowed pointer where a `Box` is read.
pub trait Passed {
    type As;
    fn pass(&mut self) -> Self::As;
}

impl<T> Passed for Box<T> {
    type As = *mut T;
    fn pass(&mut self) -> *mut T {
        &raw mut **self
    }
}

macro_rules! passed_as {
    ($($type:ty => $plain:ty, $value:expr;)+) => {$(
        impl Passed for $type {
            type As = $plain;
            fn pass(&mut self) -> $plain {
                $value(self)
            }
        }
    )+};
}
passed_as! {
    u32 => u32, |it: &u32| *it;
    f32 => f32, |it: &f32| *it;
    Side => u32, |it: &Side| it.0;
    Data => *const u32, |it: &Data| it.0;
}
