//! Which instruction set runs: the best that the CPU has, capped by `EXACTMAT_ISA`.
//!
//! One binary holds the kernels of every instruction set of its architecture, and picks among them as it runs.
//! [`Isa::vectorize`] and the macros at the end of this file make that choice. Each compiles its body, with all that is
//! inlined into it, once for every instruction set, so only inner loops belong there.

use super::simd::Simd;
use super::simd::model::Portable;
#[cfg(target_arch = "aarch64")]
use super::simd::neon::{MixedDot, Plain, SignedDot};
#[cfg(target_arch = "x86_64")]
use super::simd::x86::{Avx2, Avx512, Ifma};
use std::sync::OnceLock;

/// An instruction set, as the cost model and `EXACTMAT_ISA` know it. A cap allows the levels up to its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Portable,
    Neon,
    Avx2,
    Avx512,
}

/// A value of `EXACTMAT_ISA` that names no instruction set.
#[derive(Clone, Debug)]
pub(crate) struct UnknownIsa(pub(crate) String);

impl Level {
    /// Reads a value of `EXACTMAT_ISA`. An empty one allows every level.
    fn from_cap(cap: &str) -> Result<Self, UnknownIsa> {
        match cap.trim().to_ascii_lowercase().as_str() {
            "" | "avx512" => Ok(Self::Avx512),
            "avx2" => Ok(Self::Avx2),
            "neon" => Ok(Self::Neon),
            "portable" => Ok(Self::Portable),
            _ => Err(UnknownIsa(cap.to_owned())),
        }
    }
}

/// An instruction set that this CPU can run, with the token that proves it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(Plain),
    #[cfg(target_arch = "aarch64")]
    NeonSignedDot(SignedDot),
    #[cfg(target_arch = "aarch64")]
    NeonMixedDot(MixedDot),
    /// The NEON kernels, with dot products of bytes, on the scalar model.
    #[cfg(test)]
    NeonModel,
    /// The AVX2 kernels on the scalar model.
    #[cfg(test)]
    Avx2Model,
    /// The AVX-512 kernels on the scalar model.
    #[cfg(test)]
    Avx512Model,
}

/// The token that an x86 instruction set uses for 64-bit lanes.
#[cfg(target_arch = "x86_64")]
pub(super) enum WideLanes {
    Ifma(Ifma),
    /// AVX-512 without IFMA uses this one too.
    Avx2(Avx2),
}

impl Isa {
    /// The instruction set of this process. The environment is read once.
    #[inline]
    pub(crate) fn current() -> Result<Self, UnknownIsa> {
        static CURRENT: OnceLock<Result<Isa, UnknownIsa>> = OnceLock::new();
        match CURRENT.get_or_init(Self::best_allowed) {
            Ok(isa) => Ok(*isa),
            Err(unknown) => Err(unknown.clone()),
        }
    }

    /// As [`current`](Self::current), for work that has no context. A wrong `EXACTMAT_ISA` is left to work that has one.
    #[inline]
    pub(crate) fn current_or_portable() -> Self {
        Self::current().unwrap_or(Self::Portable)
    }

    /// The best instruction set that the CPU has and `EXACTMAT_ISA` allows.
    fn best_allowed() -> Result<Self, UnknownIsa> {
        let setting = std::env::var_os("EXACTMAT_ISA").unwrap_or_default();
        let cap = Level::from_cap(&setting.to_string_lossy())?;
        let best = Self::on_this_cpu().into_iter().rfind(|isa| isa.level() <= cap);
        Ok(best.unwrap_or(Self::Portable))
    }

    /// The instruction sets that the CPU has, from the plainest to the best.
    fn on_this_cpu() -> Vec<Self> {
        let found = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Plain::detect().map(Self::Neon),
            #[cfg(target_arch = "aarch64")]
            SignedDot::detect().map(Self::NeonSignedDot),
            #[cfg(target_arch = "aarch64")]
            MixedDot::detect().map(Self::NeonMixedDot),
        ];
        found.into_iter().flatten().collect()
    }

    /// The instruction sets to test: those that the CPU has and, unless it is emulated, the scalar models.
    #[cfg(test)]
    pub(crate) fn all() -> Vec<Self> {
        let mut all = Self::on_this_cpu();
        let emulated = std::env::var_os("EXACTMAT_TEST_RUNNER").is_some();
        if !emulated {
            all.extend([Self::NeonModel, Self::Avx2Model, Self::Avx512Model]);
        }
        all
    }

    pub(crate) fn level(self) -> Level {
        match self {
            Self::Portable => Level::Portable,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Level::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Level::Avx512,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) | Self::NeonSignedDot(_) | Self::NeonMixedDot(_) => Level::Neon,
            #[cfg(test)]
            Self::NeonModel => Level::Neon,
            #[cfg(test)]
            Self::Avx2Model => Level::Avx2,
            #[cfg(test)]
            Self::Avx512Model => Level::Avx512,
        }
    }

    /// The name by which `EXACTMAT_ISA` and explanations know this instruction set.
    pub(crate) fn name(self) -> &'static str {
        match self.level() {
            Level::Portable => "portable",
            Level::Neon => "neon",
            Level::Avx2 => "avx2",
            Level::Avx512 => "avx512",
        }
    }

    /// The name of the instruction for dot products of bytes, if there is one.
    pub(crate) fn byte_product(self) -> Option<&'static str> {
        match self {
            #[cfg(target_arch = "aarch64")]
            Self::NeonSignedDot(_) => Some("sdot"),
            #[cfg(target_arch = "aarch64")]
            Self::NeonMixedDot(_) => Some("usdot"),
            #[cfg(test)]
            Self::NeonModel => Some("usdot"),
            _ if self.level() == Level::Avx512 => Some("vnni"),
            _ => None,
        }
    }

    /// Whether vectors have a 52-bit multiplier.
    pub(crate) fn has_ifma(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => token.ifma().is_some(),
            #[cfg(test)]
            Self::Avx512Model => true,
            _ => false,
        }
    }

    /// The bytes in a vector of 16-bit or 32-bit lanes, as [`with_narrow_lanes`] chooses them. The portable kernel has
    /// single lanes instead.
    pub(crate) fn narrow_vector_bytes(self) -> usize {
        match self.level() {
            #[cfg(test)]
            _ if matches!(self, Self::NeonModel) => 32,
            Level::Portable | Level::Neon => 16,
            Level::Avx2 => 32,
            Level::Avx512 => 64,
        }
    }

    /// The token for 64-bit lanes. It panics unless this is an x86 instruction set.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(super) fn wide_lanes(self) -> WideLanes {
        match self {
            Self::Avx512(token) => match token.ifma() {
                Some(ifma) => WideLanes::Ifma(ifma),
                None => WideLanes::Avx2(token.avx2()),
            },
            Self::Avx2(token) => WideLanes::Avx2(token),
            _ => unreachable!("{self:?} is not an x86 instruction set"),
        }
    }

    /// The token for 64-bit lanes. It panics unless this is an ARM instruction set.
    #[cfg(target_arch = "aarch64")]
    #[inline]
    pub(super) fn wide_lanes(self) -> Plain {
        match self {
            Self::Neon(token) => token,
            Self::NeonSignedDot(token) => token.plain(),
            Self::NeonMixedDot(token) => token.plain(),
            _ => unreachable!("{self:?} is not an ARM instruction set"),
        }
    }

    /// Runs plain loops in a function compiled for this instruction set, so that the compiler can vectorize them.
    ///
    /// `work` and all that it calls must be `#[inline(always)]`. Code that is not inlined loses the instruction set.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(token) => token.vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(token) => token.vectorize(work),
            _ => Portable {}.vectorize(work),
        }
    }
}

/// Evaluates `$body` with `$simd` bound to the token of `$isa` for 32-bit lanes, in a function compiled for it.
macro_rules! with_simd {
    ($isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            Isa::Portable => with_simd!(@run $crate::kernel::simd::model::Portable {}, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(token) => with_simd!(@run token, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(token) => with_simd!(@run token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon(token) => with_simd!(@run token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            Isa::NeonSignedDot(token) => with_simd!(@run token, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            Isa::NeonMixedDot(token) => with_simd!(@run token, $simd, $body),
            #[cfg(test)]
            Isa::Avx2Model | Isa::NeonModel => {
                with_simd!(@run $crate::kernel::simd::model::Model::<8, 4>, $simd, $body)
            }
            #[cfg(test)]
            Isa::Avx512Model => with_simd!(@run $crate::kernel::simd::model::Model::<16, 8>, $simd, $body),
        }
    };
    // This form is for an `$isa` that has a dot product of bytes, and compiles `$body` for no other. Tests run bytes on
    // every instruction set.
    (bytes $isa:expr, |$simd:ident| $body:expr) => {
        match $isa {
            #[cfg(all(not(test), target_arch = "x86_64"))]
            Isa::Avx512(token) => with_simd!(@run token, $simd, $body),
            #[cfg(all(not(test), target_arch = "aarch64"))]
            Isa::NeonSignedDot(token) => with_simd!(@run token, $simd, $body),
            #[cfg(all(not(test), target_arch = "aarch64"))]
            Isa::NeonMixedDot(token) => with_simd!(@run token, $simd, $body),
            #[cfg(not(test))]
            isa => unreachable!("{isa:?} has no dot product of bytes"),
            #[cfg(test)]
            isa => with_simd!(isa, |$simd| $body),
        }
    };
    (@run $token:expr, $simd:ident, $body:expr) => {{
        let $simd = $token;
        $crate::kernel::simd::Simd::vectorize($simd, #[inline(always)] || $body)
    }};
}
pub(super) use with_simd;

/// Evaluates `$body` with `$simd` bound to the token of `$isa` for 64-bit lanes, in a function compiled for it.
///
/// If `$ifma` is given, it takes the place of `$body` where the multiplier has 52 bits.
macro_rules! with_lanes {
    ($isa:expr, |$simd:ident| $body:expr, ifma => $ifma:expr) => {
        match $isa {
            Isa::Portable => with_lanes!(@run $crate::kernel::simd::model::Portable64 {}, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            isa @ (Isa::Avx2(_) | Isa::Avx512(_)) => match isa.wide_lanes() {
                $crate::kernel::isa::WideLanes::Ifma(token) => with_lanes!(@run token, $simd, $ifma),
                $crate::kernel::isa::WideLanes::Avx2(token) => with_lanes!(@run token, $simd, $body),
            },
            #[cfg(target_arch = "aarch64")]
            isa @ (Isa::Neon(_) | Isa::NeonSignedDot(_) | Isa::NeonMixedDot(_)) => {
                with_lanes!(@run isa.wide_lanes(), $simd, $body)
            }
            #[cfg(test)]
            Isa::Avx2Model | Isa::NeonModel => {
                with_lanes!(@run $crate::kernel::simd::model::Model64::<4>, $simd, $body)
            }
            #[cfg(test)]
            Isa::Avx512Model => with_lanes!(@run $crate::kernel::simd::model::Model64::<8>, $simd, $ifma),
        }
    };
    ($isa:expr, |$simd:ident| $body:expr) => {
        with_lanes!($isa, |$simd| $body, ifma => $body)
    };
    (@run $token:expr, $simd:ident, $body:expr) => {{
        let $simd = $token;
        $crate::kernel::simd::Simd64::vectorize($simd, #[inline(always)] || $body)
    }};
}
pub(super) use with_lanes;

/// Evaluates `$body` with `$lanes` bound to the lanes of `$isa` for `u16` or `u32`. It does not enter the instruction set.
macro_rules! with_narrow_lanes {
    ($isa:expr, u16, |$lanes:ident| $body:expr) => {
        with_narrow_lanes!(@on $isa, u16, NeonShorts, $lanes, $body)
    };
    ($isa:expr, u32, |$lanes:ident| $body:expr) => {
        with_narrow_lanes!(@on $isa, u32, NeonHalves, $lanes, $body)
    };
    (@on $isa:expr, $value:ty, $neon:ident, $lanes:ident, $body:expr) => {{
        use $crate::kernel::simd::lanes;
        match $isa {
            Isa::Portable => with_narrow_lanes!(@run lanes::ModelLanes::<$value, 1>::default(), $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(token) => with_narrow_lanes!(@run lanes::Avx2Lanes::<$value>::new(token), $lanes, $body),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(token) => with_narrow_lanes!(@run lanes::Avx512Lanes::<$value>::new(token), $lanes, $body),
            #[cfg(target_arch = "aarch64")]
            isa @ (Isa::Neon(_) | Isa::NeonSignedDot(_) | Isa::NeonMixedDot(_)) => {
                with_narrow_lanes!(@run lanes::$neon(isa.wide_lanes()), $lanes, $body)
            }
            #[cfg(test)]
            Isa::Avx2Model | Isa::NeonModel => {
                with_narrow_lanes!(@run lanes::ModelLanes::<$value, { 32 / size_of::<$value>() }>::default(), $lanes, $body)
            }
            #[cfg(test)]
            Isa::Avx512Model => {
                with_narrow_lanes!(@run lanes::ModelLanes::<$value, { 64 / size_of::<$value>() }>::default(), $lanes, $body)
            }
        }
    }};
    (@run $value:expr, $lanes:ident, $body:expr) => {{
        let $lanes = $value;
        $body
    }};
}
pub(super) use with_narrow_lanes;
