//! The program's pointers.
//!
//! An export takes a pointer to one value as an `Option<&T>`, and a pointer to several as a [`CArray`].

#![expect(unsafe_code, reason = "C hands over bare pointers")]

use std::ffi::{CStr, c_char};
use std::path::PathBuf;

use zerocopy::FromBytes;

use crate::error::{Error, Result};
use crate::ffi::system::path_of;

/// The reference behind a pointer argument, or an error if it is null.
pub fn non_null<T>(pointer: Option<T>) -> Result<T> {
    pointer.ok_or(Error::Invalid("a pointer is null or misaligned"))
}

/// A pointer to as many `T` as Glide's rules for the call say.
///
/// Only the program can make one, which is its promise that the values are there until the call returns. The methods
/// rely on that promise, and check only that the pointer is aligned and not null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct CArray<T>(*mut T);

impl<T> CArray<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// The array that starts `count` elements later.
    pub fn offset(&self, count: isize) -> Result<Self> {
        Ok(Self(self.checked()?.wrapping_offset(count)))
    }

    /// The first `count` elements.
    pub fn slice<'a>(&self, count: usize) -> Result<&'a [T]> {
        // SAFETY: the program promises that the elements are there.
        Ok(unsafe { std::slice::from_raw_parts(self.checked()?, count) })
    }

    /// The first `count` elements, to be filled.
    pub fn slice_mut<'a>(&self, count: usize) -> Result<&'a mut [T]> {
        // SAFETY: the program promises that the elements are there, and no export holds the same memory to read.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.checked()?, count) })
    }

    fn checked(&self) -> Result<*mut T> {
        non_null((!self.0.is_null() && self.0.is_aligned()).then_some(self.0))
    }
}

impl<T: Copy> CArray<T> {
    /// A copy of one element.
    pub fn read(&self, index: isize) -> Result<T> {
        Ok(self.offset(index)?.slice(1)?[0])
    }
}

impl CArray<u8> {
    /// A copy of the value that starts here, at any alignment.
    #[inline]
    pub fn read_unaligned<T: FromBytes>(&self) -> Result<T> {
        Ok(T::read_from_bytes(self.slice(size_of::<T>())?).expect("the slice has the value's size"))
    }
}

impl CArray<c_char> {
    pub fn string(&self) -> Result<&CStr> {
        // SAFETY: the program promises a string that ends in a zero.
        Ok(unsafe { CStr::from_ptr(self.checked()?) })
    }

    /// The C string as a path.
    pub fn path(&self) -> Result<PathBuf> {
        Ok(path_of(self.string()?))
    }
}
