//! The owned matrix of integers: its shape, its entries and its views.

use super::view::IntView;
use crate::runtime::error::Result;
use crate::storage::{Integer, Storage};
use num_bigint::BigInt;
use std::ops::RangeBounds;

/// A matrix of integers of any size.
///
/// The entries lie in one flat buffer, in the narrowest form that holds them. Indices start at 0. Either dimension may
/// be 0. The operators `+`, `-` and `*` work on values, references and [views](IntView), and panic where the method
/// behind them ([`try_add`](Self::try_add), [`try_sub`](Self::try_sub), [`scale`](Self::scale),
/// [`matmul`](crate::matmul())) returns an error.
///
/// ```
/// use exactmat::IntMatrix;
/// let a = IntMatrix::from_rows([[2, 4], [3, 5]])?;
/// let b = &a * &a - 7 * &a;
/// assert_eq!(b, 2 * IntMatrix::identity(2)?);
/// assert_eq!(a.to_string(), "2 4\n3 5");
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone)]
pub struct IntMatrix {
    rows: usize,
    cols: usize,
    storage: Storage,
}

impl IntMatrix {
    /// The matrix whose entries, row after row, are those of `storage`.
    #[inline]
    pub(crate) fn from_storage(rows: usize, cols: usize, storage: Storage) -> Self {
        debug_assert_eq!(storage.run().len(), rows * cols);
        Self { rows, cols, storage }
    }

    pub(crate) fn into_storage(self) -> Storage {
        self.storage
    }

    pub(super) fn storage_mut(&mut self) -> &mut Storage {
        &mut self.storage
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.cols
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// The least width in two's complement that holds every entry.
    pub fn bits(&self) -> usize {
        self.storage.span().bits
    }

    /// The entry in row `row` and column `col`.
    ///
    /// # Panics
    /// If the place is outside the matrix, as indexing a slice does. [`get_as`](Self::get_as) returns an error instead.
    #[track_caller]
    pub fn get(&self, row: usize, col: usize) -> BigInt {
        self.as_view().get(row, col)
    }

    /// An entry as any [`Integer`] type.
    ///
    /// # Errors
    /// [`Overflow`](crate::ErrorKind::Overflow) if it does not fit; [`Shape`](crate::ErrorKind::Shape) if the place is
    /// outside the matrix.
    ///
    /// ```
    /// let a = exactmat::IntMatrix::from_rows([[200, -1]])?;
    /// assert_eq!(a.get_as::<u8>(0, 0)?, 200);
    /// assert!(a.get_as::<u8>(0, 1).is_err());
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn get_as<T: Integer>(&self, row: usize, col: usize) -> Result<T> {
        self.as_view().get_as(row, col)
    }

    /// The entries, row after row.
    pub fn iter(&self) -> impl Iterator<Item = BigInt> + '_ {
        self.as_view().iter()
    }

    /// The entries, row after row, as any [`Integer`] type.
    ///
    /// # Errors
    /// [`Overflow`](crate::ErrorKind::Overflow) names the first entry that does not fit;
    /// [`Limit`](crate::ErrorKind::Limit).
    pub fn to_vec<T: Integer>(&self) -> Result<Vec<T>> {
        self.as_view().to_vec()
    }

    /// Writes the entries, row after row, to a slice of any [`Integer`] type. Primitives are copied in vectors.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless the slice has a place for each entry and no more;
    /// [`Overflow`](crate::ErrorKind::Overflow) names the first entry that does not fit. Those before it are written.
    ///
    /// ```
    /// let mut bytes = [0u8; 2];
    /// exactmat::IntMatrix::from_rows([[200], [7]])?.copy_to_slice(&mut bytes)?;
    /// assert_eq!(bytes, [200, 7]);
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn copy_to_slice<T: Integer>(&self, values: &mut [T]) -> Result<()> {
        self.as_view().copy_to_slice(values)
    }

    /// The rows, as any [`Integer`] type.
    ///
    /// # Errors
    /// As [`to_vec`](Self::to_vec).
    pub fn to_rows<T: Integer>(&self) -> Result<Vec<Vec<T>>> {
        self.as_view().to_rows()
    }

    /// The whole matrix as a view.
    #[inline]
    pub fn as_view(&self) -> IntView<'_> {
        IntView::whole(self.rows, self.cols, &self.storage)
    }

    /// A block, without a copy.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if a range is reversed or leaves the matrix.
    ///
    /// ```
    /// let a = exactmat::IntMatrix::from_fn(3, 3, |i, j| 3 * i + j);
    /// assert_eq!(a.view(1.., ..2)?.to_rows::<i32>()?, [[3, 4], [6, 7]]);
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn view(&self, rows: impl RangeBounds<usize>, cols: impl RangeBounds<usize>) -> Result<IntView<'_>> {
        self.as_view().view(rows, cols)
    }
}

impl<'a> From<&'a IntMatrix> for IntView<'a> {
    #[inline]
    fn from(matrix: &'a IntMatrix) -> Self {
        matrix.as_view()
    }
}
