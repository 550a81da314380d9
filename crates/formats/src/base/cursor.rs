//! Reading a binary file field by field. Every read is bounds-checked, and an error gives the byte offset.

use std::fmt::Display;

use glam::Vec3;

use crate::base::error::Error;
use crate::base::text;

/// A read position within a span of a file. Numbers are little-endian.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    file: &'a str,
    /// From the position to the end of the span.
    rest: &'a [u8],
    /// The position, from the start of the file.
    offset: usize,
}

macro_rules! numbers {
    ($($number:ident),+) => {$(
        #[doc = concat!("Takes the next `", stringify!($number), "`.")]
        pub fn $number(&mut self) -> Result<$number, Error> {
            self.array().map($number::from_le_bytes)
        }
    )+};
}

impl<'a> Cursor<'a> {
    /// A cursor at the start of `bytes`, the whole contents of the file named `file`.
    pub fn new(file: &'a str, bytes: &'a [u8]) -> Self {
        Self { file, rest: bytes, offset: 0 }
    }

    /// The bytes that have not been taken.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// An error at the current position.
    pub fn fault(&self, cause: impl Display) -> Error {
        Error::new(self.file, cause).at_byte(self.offset)
    }

    /// Takes the next `length` bytes, as a cursor of their own.
    pub fn part(&mut self, length: usize) -> Result<Self, Error> {
        let Some((taken, rest)) = self.rest.split_at_checked(length) else {
            return Err(self.ended_early(length));
        };
        let part = Self { rest: taken, ..*self };
        self.rest = rest;
        self.offset += length;
        Ok(part)
    }

    #[cold]
    fn ended_early(&self, needed: usize) -> Error {
        let left = self.rest.len();
        self.fault(format_args!("the data ends early: {needed} more bytes are needed, and {left} remain"))
    }

    /// Takes the next `length` bytes.
    pub fn bytes(&mut self, length: usize) -> Result<&'a [u8], Error> {
        Ok(self.part(length)?.rest)
    }

    /// A cursor `length` bytes further on.
    pub fn after(mut self, length: usize) -> Result<Self, Error> {
        self.part(length)?;
        Ok(self)
    }

    /// Takes the next `N` bytes.
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let bytes = self.bytes(N)?;
        Ok(std::array::from_fn(|at| bytes[at]))
    }

    numbers!(u8, i16, u16, i32, u32, f32);

    /// Takes three `f32`s.
    pub fn vec3(&mut self) -> Result<Vec3, Error> {
        Ok(Vec3::new(self.f32()?, self.f32()?, self.f32()?))
    }

    /// Takes a NUL-terminated name, in UTF-8 or Latin-1.
    pub fn name(&mut self) -> Result<String, Error> {
        let length = self.rest.iter().position(|&byte| byte == 0).unwrap_or(self.rest.len());
        Ok(text::name(&self.bytes(length + 1)?[..length]))
    }

    /// Takes `count` items. Memory grows only as they are read, so a false count costs nothing.
    pub fn list<T>(
        &mut self,
        count: usize,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..count).map(|_| item(self)).collect()
    }

    /// Takes `N` items.
    pub fn several<T: Copy + Default, const N: usize>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<[T; N], Error> {
        let mut items = [T::default(); N];
        for slot in &mut items {
            *slot = item(self)?;
        }
        Ok(items)
    }

    /// Checks that `value` indexes a list of `count` items. `what` names such an item in the error.
    pub fn check_index(&self, value: impl Into<i64>, count: usize, what: &str) -> Result<u32, Error> {
        let value = value.into();
        let index = u32::try_from(value).ok().filter(|&index| (index as usize) < count);
        index.ok_or_else(|| self.fault(format_args!("there is no {what} {value}: there are {count}, counted from 0")))
    }
}
