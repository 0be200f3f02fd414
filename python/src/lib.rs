//! `exactmat._native`: the library's calls under Python's types. The package's Python code gives them their manners.

mod algebra;
mod enclosure;
mod files;
mod job;
mod matrix;
mod ntt;
mod reduction;
mod stacks;
mod word_stacks;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::algebra::{charpoly, convolve, det, eig, moduli, rank, solve, unary};
    #[pymodule_export]
    use crate::enclosure::{Balls, function};
    #[pymodule_export]
    use crate::files::{dumps, file_size, load, loads, save};
    #[pymodule_export]
    use crate::job::{LinAlgError, Settings};
    #[pymodule_export]
    use crate::matrix::Core;
    #[pymodule_export]
    use crate::ntt::Plan;
    #[pymodule_export]
    use crate::reduction::{Factors, column_space, least_squares, lu, pseudo_inverse, row_space, rref};
    #[pymodule_export]
    use crate::stacks::on_stacks;
    #[pymodule_export]
    use crate::word_stacks::on_word_stacks;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
