//! What every fuzz target checks: reading never panics, and what was read survives being written.

use exactmat::io::{self, Format, Reader};
use exactmat::{ComplexMatrix, Options};

/// The limit keeps each run short.
pub fn reader() -> Reader {
    Reader::new(&Options::new().max_memory(1 << 13))
}

pub fn check(reader: Reader, bytes: &[u8], formats: &[Format]) {
    let Ok(matrix) = reader.read::<ComplexMatrix>(bytes) else { return };
    for &format in formats.iter().filter(|_| matrix.nrows() > 0 && matrix.ncols() > 0) {
        let mut written = Vec::new();
        if io::write(&mut written, &matrix, format).is_ok() {
            assert_eq!(Reader::new(&Options::new()).format(format).read(&written[..]), Ok(matrix.clone()));
        }
    }
}
