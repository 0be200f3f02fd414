//! Elimination modulo any number, which is never factored.
//!
//! `elimination` goes as far as pivots that are units take it. Modulo a prime that is to the end, and each answer is read
//! from it. Modulo a composite a remainder may be left, which each job then deals with.
//!
//! | job | file | the remainder |
//! |---|---|---|
//! | determinant | `determinant` | splits the modulus, or loses a common factor |
//! | rank, kernel, system, inverse | `system` | is made `diagonal`, in `composite` |
//! | adjugate | `adjugate` | has its own adjugate taken over the integers |
//! | row echelon forms, LU | `echelon` | gives Howell's form in `howell`, or is refused |

pub(super) mod adjugate;
pub(super) mod composite;
pub(super) mod determinant;
mod diagonal;
pub(super) mod echelon;
pub(super) mod elimination;
mod gcd_step;
mod howell;
pub(super) mod system;
