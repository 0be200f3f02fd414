//! How a token for an instruction set is defined. It can only come from `detect`, so holding one proves that the CPU
//! has its features.

#[cfg(target_arch = "aarch64")]
pub(in crate::kernel) use std::arch::is_aarch64_feature_detected as detected;
#[cfg(target_arch = "x86_64")]
pub(in crate::kernel) use std::arch::is_x86_feature_detected as detected;

/// Defines two methods of a token from one list of features, so that they cannot disagree.
///
/// `detect` gives `$value` if the CPU has every feature. `enter` runs a closure in a function compiled for them.
macro_rules! features {
    ($token:ty = $value:expr, $($feature:tt)+) => {
        impl $token {
            pub(crate) fn detect() -> Option<Self> {
                ($(super::token::detected!($feature))&&+).then(|| $value)
            }

            #[inline(always)]
            fn enter<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                fn enabled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: `self` is a token, which proves that the CPU has the features that `enabled` is compiled for.
                unsafe { enabled(work) }
            }
        }
    };
}
pub(in crate::kernel) use features;

/// Defines methods of a token whose bodies are intrinsics. Each body is an `unsafe` block, and must keep two rules:
///
/// - It uses only instructions among the token's features.
/// - It reads and writes only through a slice that it has cut to the length of the access, as in `from[..8].as_ptr()`,
///   and with an instruction that needs no alignment. A prefetch may take any address, since it never faults.
macro_rules! intrinsics {
    ($($visibility:vis fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block)+) => {$(
        #[inline(always)]
        $visibility fn $name(self, $($arg: $type),*) $(-> $result)? {
            // SAFETY: the token proves that the CPU has the features, and the body keeps the two rules above.
            unsafe { $body }
        }
    )+};
}
pub(in crate::kernel) use intrinsics;
