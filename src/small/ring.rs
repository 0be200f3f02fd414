//! All that an algorithm without divisions asks of its numbers.

/// A commutative ring.
pub(crate) trait Ring {
    type Element: Copy;

    fn zero(&self) -> Self::Element;

    fn one(&self) -> Self::Element;

    fn negate(&self, x: Self::Element) -> Self::Element;

    /// Whether `x` is known to be 0. A ring need not know.
    #[inline(always)]
    fn is_zero(&self, _x: Self::Element) -> bool {
        false
    }

    /// The sum of the products, as far as the shorter list goes.
    fn dot(&mut self, xs: &[Self::Element], ys: &[Self::Element]) -> Self::Element;

    #[inline(always)]
    fn mul(&mut self, x: Self::Element, y: Self::Element) -> Self::Element {
        self.dot(&[x], &[y])
    }
}
