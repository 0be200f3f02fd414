//! The public type of a stack, and its methods. Their work is in `jobs.rs`.

use super::each::Collector;
use super::jobs;
use super::layout::{Layout, Members};
use super::member::{Member, Terms};
use crate::matrix::IntMatrix;
use crate::rings::ModMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::options::Options;
use crate::runtime::progress::or_panic;
use crate::storage::{Integer, Primitives};
use std::fmt;
use std::marker::PhantomData;
use std::ops::Mul;

/// Many matrices of one shape and one ring. Each job runs across them, in vectors and on threads.
///
/// Where two stacks meet, they have equally many members, or one has a single member that stands for all.
///
/// ```
/// use exactmat::{IntMatrix, Stack};
/// let stack = Stack::from_slice(2, 2, 2, &[2, 4, 3, 5, 1, 1, 1, 0])?;
/// assert_eq!(stack.det()?.to_vec::<i32>()?, [-2, -1]);
/// assert_eq!((&stack * &stack).get(1), IntMatrix::from_rows([[2, 1], [1, 1]])?);
/// assert_eq!(stack.inverse()?.get(0).to_string(), "-5/2 2\n3/2 -1");
/// assert_eq!(stack.modulo(2)?.inverse().unwrap_err().member(), Some(0));
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stack<M = IntMatrix> {
    members: Members,
    kind: PhantomData<M>,
}

impl<M: Member> Stack<M> {
    fn new(members: Members) -> Self {
        Self { members, kind: PhantomData }
    }

    /// The stack of these matrices.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if their shapes differ; [`Argument`](crate::ErrorKind::Argument) if their moduli
    /// do, or if there is no matrix; [`Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// use exactmat::{RatMatrix, Stack};
    /// let half: RatMatrix = "[[1/2]]".parse()?;
    /// assert_eq!(Stack::from_matrices([&half, &half])?.pow(3)?.to_tall()?.to_string(), "1/8\n1/8");
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn from_matrices<'a>(matrices: impl IntoIterator<Item = &'a M>) -> Result<Self>
    where
        M: 'a,
    {
        let mut matrices = matrices.into_iter().peekable();
        let Some(&first) = matrices.peek() else { fail!(Argument, "there is no matrix to give the stack its shape") };
        let (rows, cols) = first.dimensions();
        let mut layout = Layout { len: 0, rows, cols };
        let mut collector = Collector::default();
        for matrix in matrices {
            let index = layout.len;
            let (height, width) = matrix.dimensions();
            if (height, width) != (rows, cols) {
                fail!(Shape, "the matrix at index {index} is {height}x{width}, but the first is {rows}x{cols}");
            }
            if matrix.characteristic() != first.characteristic() {
                fail!(Argument, "the matrix at index {index} has another modulus than the first");
            }
            collector.push(&matrix.terms()?)?;
            layout.len += 1;
        }
        Collector::join(vec![collector], layout, first.terms()?.modulus).map(Self::new)
    }

    /// Cuts a matrix into members of `rows` rows, which stand one above another in it.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless `rows` is positive and divides its rows; [`Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// use exactmat::{IntMatrix, Stack};
    /// let tall = IntMatrix::random(3000, 3, 16, 1)?;
    /// let stack = Stack::from_tall(&tall, 3)?;
    /// assert_eq!((stack.len(), stack.shape()), (1000, (3, 3)));
    /// assert_eq!(stack.to_tall()?, tall);
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn from_tall(tall: &M, rows: usize) -> Result<Self> {
        let (height, cols) = tall.dimensions();
        if rows == 0 || height % rows != 0 {
            fail!(Shape, "a {height}x{cols} matrix cannot be cut into members of {rows} rows");
        }
        Members::interleaved(Layout { len: height / rows, rows, cols }, &tall.terms()?).map(Self::new)
    }

    /// The members as one matrix, in which they stand one above another.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit).
    pub fn to_tall(&self) -> Result<M> {
        M::of_terms(self.members.tall()?)
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.layout.len
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The numbers of rows and of columns of each member.
    pub fn shape(&self) -> (usize, usize) {
        (self.members.layout.rows, self.members.layout.cols)
    }

    /// A copy of one member.
    ///
    /// # Panics
    /// If the index is outside the stack.
    #[track_caller]
    pub fn get(&self, index: usize) -> M {
        assert!(index < self.len(), "index {index} is outside a stack of {} members", self.len());
        or_panic(|| M::of_terms(self.members.get(index)?))
    }

    /// A copy of each member in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = M> + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The product of each member with that of `other`. `*` does the same, and panics where this returns an error.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if the members or their numbers do not go together;
    /// [`Argument`](crate::ErrorKind::Argument) if moduli differ; [`Limit`](crate::ErrorKind::Limit).
    ///
    /// # Cost
    /// A few nanoseconds for each 3×3 member, if results fit 100 bits or the modulus fits 31.
    pub fn matmul(&self, other: &Self) -> Result<Self> {
        self.matmul_with(other, &Options::new())
    }

    /// As [`matmul`](Self::matmul), with [`Options`].
    pub fn matmul_with(&self, other: &Self, options: &Options) -> Result<Self> {
        Context::new(options)?
            .timed(|context| jobs::product::<M>(context, &self.members, &other.members))
            .map(Self::new)
    }

    /// The determinants, as a matrix of one column.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless the members are square; [`Limit`](crate::ErrorKind::Limit).
    pub fn det(&self) -> Result<M> {
        self.det_with(&Options::new())
    }

    /// As [`det`](Self::det), with [`Options`].
    pub fn det_with(&self, options: &Options) -> Result<M> {
        let dets = Context::new(options)?.timed(|context| jobs::det::<M>(context, &self.members))?;
        // Members of one entry lie in their own order, so only those that fill up the last block are in the way.
        M::of_terms(if dets.layout.padded_len() == dets.layout.len { dets.terms } else { dets.tall()? })
    }

    /// Each member to one power, with the meaning and the errors of [`IntMatrix::pow`].
    pub fn pow(&self, exponent: impl Integer) -> Result<Self> {
        self.pow_with(exponent, &Options::new())
    }

    /// As [`pow`](Self::pow), with [`Options`].
    pub fn pow_with(&self, exponent: impl Integer, options: &Options) -> Result<Self> {
        let exponent = exponent.with_entry(|entry| entry.to_bigint());
        Context::new(options)?.timed(|context| jobs::power::<M>(context, &self.members, &exponent)).map(Self::new)
    }

    /// The inverse of each member.
    ///
    /// # Errors
    /// [`Singular`](crate::ErrorKind::Singular), where [`Error::member`](crate::Error::member) is the index of the first
    /// member that has no inverse; those of [`det`](Self::det).
    pub fn inverse(&self) -> Result<Stack<M::Quotients>> {
        self.inverse_with(&Options::new())
    }

    /// As [`inverse`](Self::inverse), with [`Options`].
    pub fn inverse_with(&self, options: &Options) -> Result<Stack<M::Quotients>> {
        Context::new(options)?.timed(|context| jobs::solution::<M>(context, &self.members, None)).map(Stack::new)
    }

    /// The solution of A·X = B for each member A, which must be square and invertible, and that member B of `b`.
    ///
    /// # Errors
    /// Those of [`inverse`](Self::inverse) and of [`matmul`](Self::matmul).
    ///
    /// ```
    /// use exactmat::Stack;
    /// let a = Stack::from_slice(2, 1, 1, &[2, 3])?;
    /// let one_for_all = Stack::from_slice(1, 1, 2, &[6, 1])?;
    /// assert_eq!(a.solve(&one_for_all)?.to_tall()?.to_string(), "3 1/2\n2 1/3");
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn solve(&self, b: &Self) -> Result<Stack<M::Quotients>> {
        self.solve_with(b, &Options::new())
    }

    /// As [`solve`](Self::solve), with [`Options`].
    pub fn solve_with(&self, b: &Self, options: &Options) -> Result<Stack<M::Quotients>> {
        let solve = |context| jobs::solution::<M>(context, &self.members, Some(&b.members));
        Context::new(options)?.timed(solve).map(Stack::new)
    }
}

impl Stack<IntMatrix> {
    /// The stack of `len` members of `rows`×`cols` entries, which follow one another row after row in `entries`.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) unless there are so many entries; [`Limit`](crate::ErrorKind::Limit).
    pub fn from_slice<T: Integer>(len: usize, rows: usize, cols: usize, entries: &[T]) -> Result<Self> {
        let height = len.checked_mul(rows).filter(|height| height.checked_mul(cols) == Some(entries.len()));
        // A stack of no members could still have a shape whose entries cannot be counted.
        let is_countable = rows.checked_mul(cols).is_some();
        let Some(height) = height.filter(|_| is_countable) else {
            fail!(Shape, "{} entries do not fill {len} matrices of {rows}x{cols}", entries.len());
        };
        let layout = Layout { len, rows, cols };
        if let Some(Primitives { bytes, is_signed: true }) = T::primitives(entries)
            && size_of::<T>() == size_of::<i64>()
            && layout.has_blocks()
        {
            let terms = Terms::new(layout.interleave_words(bytemuck::cast_slice(bytes))?, None, None);
            return Ok(Self::new(Members { layout, terms }));
        }
        let tall = Terms::new(IntMatrix::from_slice(height, cols, entries)?, None, None);
        Members::interleaved(layout, &tall).map(Self::new)
    }

    /// Writes the members one after another, with the errors of [`IntMatrix::copy_to_slice`] on [`to_tall`](Self::to_tall).
    ///
    /// ```
    /// let stack = exactmat::Stack::from_slice(2, 1, 1, &[3, -4])?;
    /// let mut squares = [0i64; 2];
    /// (&stack * &stack).copy_to_slice(&mut squares)?;
    /// assert_eq!(squares, [9, 16]);
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn copy_to_slice<T: Integer>(&self, entries: &mut [T]) -> Result<()> {
        let Members { layout, terms } = &self.members;
        if entries.len() == layout.len * layout.entries()
            && let Some(Primitives { bytes, is_signed: true }) = T::primitives_mut(entries)
            && size_of::<T>() == size_of::<i64>()
            && layout.has_blocks()
            && layout.separate_words(&terms.numerators, bytemuck::cast_slice_mut(bytes))
        {
            return Ok(());
        }
        self.to_tall()?.copy_to_slice(entries)
    }

    /// The stack modulo any positive integer, with the errors of [`IntMatrix::modulo`].
    pub fn modulo(&self, modulus: impl Integer) -> Result<Stack<ModMatrix>> {
        use super::member::Jobs;
        let residues = self.members.terms.numerators.modulo(modulus)?;
        let terms = residues.terms()?.map(|entries| Ok(entries.clone()))?;
        Ok(Stack::new(Members { layout: self.members.layout, terms }))
    }
}

impl<M: Member> Mul for &Stack<M> {
    type Output = Stack<M>;

    #[track_caller]
    fn mul(self, other: Self) -> Stack<M> {
        or_panic(|| self.matmul(other))
    }
}

impl<M: Member + fmt::Debug> fmt::Debug for Stack<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Stack ")?;
        f.debug_list().entries(self.iter()).finish()
    }
}
