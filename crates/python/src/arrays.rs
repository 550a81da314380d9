//! NumPy's arrays as the library's slices. They are C-contiguous, with a row or a pixel along the last axis.

use numpy::{Element, PyReadonlyArray2, PyReadonlyArray3, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// An array's rows of `N` values.
pub fn rows<'a, T: Element, const N: usize>(array: &'a PyReadonlyArrayDyn<'_, T>) -> PyResult<&'a [[T; N]]> {
    if array.shape().last() != Some(&N) || !array.is_c_contiguous() {
        return Err(PyValueError::new_err(format!("expected contiguous rows of {N}, not {:?}", array.shape())));
    }
    Ok(array.as_slice()?.as_chunks().0)
}

/// The [`rows`] of an array that may have been left out.
pub fn optional_rows<'a, T: Element, const N: usize>(
    array: &'a Option<PyReadonlyArrayDyn<'_, T>>,
) -> PyResult<Option<&'a [[T; N]]>> {
    array.as_ref().map(rows).transpose()
}

/// A picture's pixels of `N` channels.
pub struct Image<'a, T, const N: usize> {
    pub width: u32,
    pub height: u32,
    pub pixels: &'a [[T; N]],
}

impl<'a, T: Element, const N: usize> Image<'a, T, N> {
    pub fn of(array: &'a PyReadonlyArray3<'_, T>) -> PyResult<Self> {
        let (height, width, channels) = array.as_array().dim();
        if channels != N || !array.is_c_contiguous() {
            return Err(PyValueError::new_err(format!("expected contiguous pixels of {N} channels")));
        }
        Ok(Self { width: width.try_into()?, height: height.try_into()?, pixels: array.as_slice()?.as_chunks().0 })
    }
}

/// The four columns of a 4x4 matrix with any strides.
pub fn columns(matrix: &PyReadonlyArray2<'_, f64>) -> PyResult<[[f64; 4]; 4]> {
    if matrix.shape() != [4, 4] {
        return Err(PyValueError::new_err(format!("expected a 4x4 matrix, not {:?}", matrix.shape())));
    }
    let matrix = matrix.as_array();
    Ok(std::array::from_fn(|column| std::array::from_fn(|row| matrix[[row, column]])))
}
