//! What a caller may choose about how work is done.

use crate::error::fail;
use crate::{Error, Result, Scheme};
use num_bigint::BigUint;
use std::fmt::{self, Display};
use std::str::FromStr;
use std::sync::Arc;

/// Defines [`Method`] and its names from one list.
macro_rules! methods {
    ($($(#[$attribute:meta])+ $variant:ident $name:literal,)+) => {
        /// An algorithm. It prints and parses as its name on the command line.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Method {
            $($(#[$attribute])+ $variant,)+
        }

        const METHODS: &[(Method, &str)] = &[$((Method::$variant, $name)),+];
    };
}

methods! {
    /// Whatever the cost model expects to be fastest.
    #[default]
    Auto "auto",
    /// Rows times columns over the integers, with no remaindering.
    Classical "classical",
    /// Products modulo many small numbers, joined by the Chinese remainder theorem.
    Multimodular "multimodular",
    /// A cyclic convolution by a transform of shifts: see [`yagle`](crate::yagle).
    Yagle "yagle",
    /// For huge entries: a transform of each, and a small matrix product at every point.
    Transform "transform",
    /// Blocks of 2×2 in the plain 8 products.
    Recursive "recursive",
    /// Strassen's 7 products, with 18 additions.
    Strassen "strassen",
    /// Winograd's form of them, with 15 additions.
    Winograd "winograd",
    /// Laderman's 23 products for blocks of 3×3.
    Laderman "laderman",
    /// Bini's 10 approximate products for 3×2 by 2×2, made exact by rounding.
    Bini "bini",
    /// Jiang and Wu's packing of whole rows and columns into long integers.
    JiangWu "jiang-wu",
    /// The scheme given to [`Options::scheme`].
    Scheme "scheme",
    /// Convolution by its definition.
    Schoolbook "schoolbook",
    /// Convolution in three products of half the length.
    Karatsuba "karatsuba",
    /// Convolution in five products of a third of the length.
    Toom3 "toom3",
    /// Convolution by vectorised transforms modulo word-size primes.
    Ntt "ntt",
    /// Convolution by transforms that only shift, modulo 2^K + 1 or 2^64 − 2^32 + 1.
    Shift "shift",
    /// Souriau's recurrence, for the characteristic polynomial or the exponential.
    Souriau "souriau",
    /// The characteristic polynomial from the traces of powers, in 2√n products.
    PreparataSarwate "preparata-sarwate",
    /// The same in log n rounds of wide products.
    Csanky "csanky",
    /// The characteristic polynomial with no division.
    Berkowitz "berkowitz",
    /// The characteristic polynomial from log n squarings and eliminations, modulo many primes.
    KellerGehrig "keller-gehrig",
    /// The exponential by scaling, its series and squaring.
    Taylor "taylor",
}

impl Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(METHODS[*self as usize].1)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let Some(&(method, _)) = METHODS.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)) else {
            let known: Vec<&str> = METHODS.iter().map(|&(_, known)| known).collect();
            fail!(Argument, "there is no method {name:?}; the methods are {}", known.join(", "));
        };
        Ok(method)
    }
}

/// Receives lines of text about work in progress.
#[derive(Clone)]
pub(crate) struct Listener(Arc<dyn Fn(&str) + Send + Sync>);

impl Listener {
    pub(crate) fn new(listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self(Arc::new(listener))
    }

    pub(crate) fn tell(&self, text: impl Display) {
        text.to_string().lines().for_each(&*self.0);
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

/// Choices about how work is done. None of them changes the result.
///
/// Threads are not among them: work runs on the rayon pool of the caller.
///
/// ```
/// use exactmat::{IntMatrix, Method, Options, matmul_with};
/// let a = IntMatrix::random(40, 40, 100, 1)?;
/// let options = Options::new().method(Method::Multimodular).max_memory(1 << 30).explain(|line| eprintln!("{line}"));
/// assert_eq!(matmul_with(&a, &a, &options)?, &a * &a);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) max_memory: Option<u64>,
    pub(crate) check: bool,
    /// Lets a product of integers be right only modulo this, which the caller is about to reduce it by.
    pub(crate) congruence: Option<u64>,
    pub(crate) cutoff: Option<usize>,
    pub(crate) scheme: Option<Scheme>,
    pub(crate) yagle: YagleParameters,
    pub(crate) explain: Option<Listener>,
    pub(crate) trace: Option<Listener>,
}

impl Options {
    /// The defaults: the fastest method, all the memory that the system allows, no check and no explanation.
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces an algorithm.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits the bytes that the operands, the result and the working space take together. Work that does not fit
    /// takes a leaner plan, or is refused before it starts.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Checks each result by a route that shares no arithmetic with the one that made it. For a product this is
    /// Freivalds' test, for a convolution or a characteristic polynomial its value at a random point, and for a
    /// determinant its residues modulo random primes. A wrong result passes with probability at most 2^-64. Inverses,
    /// solutions and vectors are multiplied back.
    pub fn check(self, check: bool) -> Self {
        Self { check, ..self }
    }

    /// Sends `listener` a `name: value` line for each fact about the work: its method, kernel, moduli, bound, memory
    /// and time. The values are for people to read, and their wording may change.
    pub fn explain(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { explain: Some(Listener::new(listener)), ..self }
    }

    /// Sends `listener` a `name: value` line for each stage of the outermost level of [`Method::Yagle`].
    pub fn trace(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { trace: Some(Listener::new(listener)), ..self }
    }

    /// Makes a forced scheme recurse until a dimension is at most `size`. It always takes at least one level.
    pub fn cutoff(self, size: usize) -> Self {
        Self { cutoff: Some(size), ..self }
    }

    /// Forces [`Method::Scheme`], with this scheme.
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { method: Method::Scheme, scheme: Some(scheme), ..self }
    }

    /// Forces [`Method::Yagle`], with these parameters.
    pub fn yagle(self, parameters: YagleParameters) -> Self {
        Self { method: Method::Yagle, yagle: parameters, ..self }
    }

    /// For the steps inside a larger job, which only share its memory limit.
    pub(crate) fn inner(&self) -> Self {
        Self { max_memory: self.max_memory, ..Self::default() }
    }

    /// Whether nothing has been asked for that a plan would have to honour.
    #[inline]
    pub(crate) fn is_default(&self) -> bool {
        self.method == Method::Auto
            && self.congruence.is_none()
            && self.max_memory.is_none()
            && !self.check
            && self.explain.is_none()
    }

    /// Refuses a forced method that is not among those of `job`.
    #[inline]
    pub(crate) fn require_method(&self, job: &str, methods: &[Method]) -> Result<()> {
        if self.method != Method::Auto && !methods.contains(&self.method) {
            let known: Vec<String> = methods.iter().map(Method::to_string).collect();
            fail!(Argument, "{} is not a method for {job}; those are auto, {}", self.method, known.join(", "));
        }
        Ok(())
    }

    /// Passes `text` to the listener, if there is one.
    #[inline]
    pub(crate) fn note(&self, text: impl Display) {
        if let Some(listener) = &self.explain {
            listener.tell(text);
        }
    }
}

/// The choices of Yagle's method. Whatever is left out is chosen from proved bounds and by cost.
///
/// ```
/// use exactmat::{IntMatrix, Options, matmul_with, yagle::Parameters};
/// let a = IntMatrix::random(12, 12, 8, 1)?;
/// let nested = Parameters::new().blocks([[2, 2, 2], [3, 3, 3]]).orders([5, 17]);
/// assert_eq!(matmul_with(&a, &a, &Options::new().yagle(nested))?, &a * &a);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct YagleParameters {
    pub(crate) blocks: Vec<[usize; 3]>,
    pub(crate) orders: Vec<usize>,
    pub(crate) scale: Option<BigUint>,
    pub(crate) modulus: Option<BigUint>,
}

impl YagleParameters {
    /// Nothing chosen.
    pub fn new() -> Self {
        Self::default()
    }

    /// The levels, outermost first. `[m, k, l]` cuts A into m×k blocks and B into k×l, padding with zeros.
    pub fn blocks(self, levels: impl IntoIterator<Item = [usize; 3]>) -> Self {
        Self { blocks: levels.into_iter().collect(), ..self }
    }

    /// The order n of each level, or one for all of them. With no blocks and no cutoff, an order means one level on the
    /// entries themselves.
    pub fn orders(self, orders: impl IntoIterator<Item = usize>) -> Self {
        Self { orders: orders.into_iter().collect(), ..self }
    }

    /// The scale s of the outermost level: a power of two, or at order 1 any number from 2 on.
    pub fn scale(self, scale: impl Into<BigUint>) -> Self {
        Self { scale: Some(scale.into()), ..self }
    }

    /// The modulus p of the outermost level.
    pub fn modulus(self, modulus: impl Into<BigUint>) -> Self {
        Self { modulus: Some(modulus.into()), ..self }
    }
}
