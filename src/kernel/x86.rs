//! The vector layer on x86-64. A token can only come from `detect`, so holding one proves that the CPU has its features.

use super::simd::{Simd, Simd52};
use std::arch::x86_64::*;

/// Defines `detect` and `enter` for a token from one list of features, so that the two cannot disagree.
macro_rules! features {
    ($token:ident = $value:expr, $($feature:tt)+) => {
        impl $token {
            pub(crate) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then(|| $value)
            }

            #[inline(always)]
            fn enter<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                fn enabled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: the token proves that the CPU has the features.
                unsafe { enabled(work) }
            }
        }
    };
}

/// Defines methods whose bodies are intrinsics of the token's features.
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)? $body:block)+) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) $(-> $result)? {
            // SAFETY: the token proves that the CPU has the features. Each pointer comes from a slice that the same
            // line cuts to the length of the access, and no access needs alignment.
            unsafe { $body }
        }
    )+};
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());
features!(Avx2 = Avx2(()), "avx2" "fma" "bmi1" "bmi2" "lzcnt" "popcnt");

impl Simd for Avx2 {
    type V = __m256i;
    const LANES: usize = 8;
    const ROWS: usize = 4;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: i32) -> __m256i { _mm256_set1_epi32(x) }
        fn load(from: &[i32]) -> __m256i { _mm256_loadu_si256(from[..8].as_ptr().cast()) }
        fn store(to: &mut [i32], x: __m256i) { _mm256_storeu_si256(to[..8].as_mut_ptr().cast(), x) }
        fn load_bytes(from: &[u8]) -> __m256i { _mm256_cvtepu8_epi32(_mm_loadl_epi64(from[..8].as_ptr().cast())) }
        fn store_bytes(to: &mut [u8], x: __m256i) {
            let halves = _mm256_shuffle_epi8(x, _mm256_set1_epi32(0x0c08_0400));
            let bytes = _mm_unpacklo_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256::<1>(halves));
            _mm_storel_epi64(to[..8].as_mut_ptr().cast(), bytes)
        }
        fn load_words(from: &[i16]) -> __m256i { _mm256_cvtepi16_epi32(_mm_loadu_si128(from[..8].as_ptr().cast())) }
        fn store_words(to: &mut [i16], x: __m256i) {
            let halves = _mm256_shuffle_epi8(x, _mm256_set1_epi64x(0x0d0c_0908_0504_0100));
            let words = _mm256_castsi256_si128(_mm256_permute4x64_epi64::<0b1000>(halves));
            _mm_storeu_si128(to[..8].as_mut_ptr().cast(), words)
        }
        fn add(x: __m256i, y: __m256i) -> __m256i { _mm256_add_epi32(x, y) }
        fn sub(x: __m256i, y: __m256i) -> __m256i { _mm256_sub_epi32(x, y) }
        fn and(x: __m256i, y: __m256i) -> __m256i { _mm256_and_si256(x, y) }
        fn or(x: __m256i, y: __m256i) -> __m256i { _mm256_or_si256(x, y) }
        fn xor(x: __m256i, y: __m256i) -> __m256i { _mm256_xor_si256(x, y) }
        fn shl(x: __m256i, by: u32) -> __m256i { _mm256_sllv_epi32(x, _mm256_set1_epi32(by as i32)) }
        fn sar(x: __m256i, by: u32) -> __m256i { _mm256_srav_epi32(x, _mm256_set1_epi32(by as i32)) }
        fn dot_words(sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
            _mm256_add_epi32(sum, _mm256_madd_epi16(x, y))
        }
        fn dot_bytes(sum: __m256i, unsigned: __m256i, signed: __m256i) -> __m256i {
            // `vpmaddubsw` saturates, so the bytes go through words. No plan chooses this over word lanes.
            let even_signed = _mm256_srai_epi16::<8>(_mm256_slli_epi16::<8>(signed));
            let even = _mm256_madd_epi16(_mm256_and_si256(unsigned, _mm256_set1_epi16(0xff)), even_signed);
            let odd = _mm256_madd_epi16(_mm256_srli_epi16::<8>(unsigned), _mm256_srai_epi16::<8>(signed));
            _mm256_add_epi32(sum, _mm256_add_epi32(even, odd))
        }
        fn mul_words(x: __m256i, y: __m256i) -> __m256i { _mm256_mullo_epi16(x, y) }
        fn to_float(x: __m256i) -> __m256i { _mm256_castps_si256(_mm256_cvtepi32_ps(x)) }
        fn mul_add_floats(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
            _mm256_castps_si256(_mm256_fmadd_ps(_mm256_castsi256_ps(x), _mm256_castsi256_ps(y), _mm256_castsi256_ps(z)))
        }
        fn prefetch(at: *const i32) { _mm_prefetch::<_MM_HINT_T1>(at.cast()) }
    }
}

/// AVX-512 with VNNI. Some such CPUs lack IFMA.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512 {
    ifma: Option<Ifma>,
}
features!(
    Avx512 = Avx512 { ifma: Ifma::detect() },
    "avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512cd" "avx512vnni" "bmi1" "bmi2" "lzcnt" "popcnt"
);

impl Avx512 {
    pub(crate) fn ifma(self) -> Option<Ifma> {
        self.ifma
    }
}

impl Simd for Avx512 {
    type V = __m512i;
    const LANES: usize = 16;
    const ROWS: usize = 8;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: i32) -> __m512i { _mm512_set1_epi32(x) }
        fn load(from: &[i32]) -> __m512i { _mm512_loadu_si512(from[..16].as_ptr().cast()) }
        fn store(to: &mut [i32], x: __m512i) { _mm512_storeu_si512(to[..16].as_mut_ptr().cast(), x) }
        fn load_bytes(from: &[u8]) -> __m512i { _mm512_cvtepu8_epi32(_mm_loadu_si128(from[..16].as_ptr().cast())) }
        fn store_bytes(to: &mut [u8], x: __m512i) {
            _mm_storeu_si128(to[..16].as_mut_ptr().cast(), _mm512_cvtepi32_epi8(x))
        }
        fn load_words(from: &[i16]) -> __m512i { _mm512_cvtepi16_epi32(_mm256_loadu_si256(from[..16].as_ptr().cast())) }
        fn store_words(to: &mut [i16], x: __m512i) {
            _mm256_storeu_si256(to[..16].as_mut_ptr().cast(), _mm512_cvtepi32_epi16(x))
        }
        fn add(x: __m512i, y: __m512i) -> __m512i { _mm512_add_epi32(x, y) }
        fn sub(x: __m512i, y: __m512i) -> __m512i { _mm512_sub_epi32(x, y) }
        fn and(x: __m512i, y: __m512i) -> __m512i { _mm512_and_si512(x, y) }
        fn or(x: __m512i, y: __m512i) -> __m512i { _mm512_or_si512(x, y) }
        fn xor(x: __m512i, y: __m512i) -> __m512i { _mm512_xor_si512(x, y) }
        fn shl(x: __m512i, by: u32) -> __m512i { _mm512_sllv_epi32(x, _mm512_set1_epi32(by as i32)) }
        fn sar(x: __m512i, by: u32) -> __m512i { _mm512_srav_epi32(x, _mm512_set1_epi32(by as i32)) }
        fn dot_words(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { vpdpwssd(sum, x, y) }
        fn dot_bytes(sum: __m512i, unsigned: __m512i, signed: __m512i) -> __m512i {
            _mm512_dpbusd_epi32(sum, unsigned, signed)
        }
        fn mul_words(x: __m512i, y: __m512i) -> __m512i { _mm512_mullo_epi16(x, y) }
        fn to_float(x: __m512i) -> __m512i { _mm512_castps_si512(_mm512_cvtepi32_ps(x)) }
        fn mul_add_floats(x: __m512i, y: __m512i, z: __m512i) -> __m512i {
            _mm512_castps_si512(_mm512_fmadd_ps(_mm512_castsi512_ps(x), _mm512_castsi512_ps(y), _mm512_castsi512_ps(z)))
        }
        fn prefetch(at: *const i32) { _mm_prefetch::<_MM_HINT_T1>(at.cast()) }
    }
}

/// LLVM splits the intrinsic into a multiplication and an addition, which makes a tile half as fast.
#[target_feature(enable = "avx512f", enable = "avx512vnni")]
#[inline]
fn vpdpwssd(mut sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
    // SAFETY: the instruction belongs to the enabled features, and touches only the three registers.
    unsafe {
        std::arch::asm!(
            "vpdpwssd {}, {}, {}",
            inout(zmm_reg) sum, in(zmm_reg) x, in(zmm_reg) y,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sum
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ifma(());
features!(Ifma = Ifma(()), "avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512ifma" "bmi1" "bmi2");

impl Simd52 for Ifma {
    type W = __m512i;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: u64) -> __m512i { _mm512_set1_epi64(x as i64) }
        fn load(from: &[u64]) -> __m512i { _mm512_loadu_si512(from[..8].as_ptr().cast()) }
        fn store(to: &mut [u64], x: __m512i) { _mm512_storeu_si512(to[..8].as_mut_ptr().cast(), x) }
        fn add(x: __m512i, y: __m512i) -> __m512i { _mm512_add_epi64(x, y) }
        fn mul_add_low(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52lo_epu64(sum, x, y) }
        fn mul_add_high(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52hi_epu64(sum, x, y) }
    }
}
