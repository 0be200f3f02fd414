//! The vector layer on x86-64: AVX2, AVX-512 with VNNI, and AVX-512 IFMA.
//!
//! `traits.rs` says what each method does, and `token.rs` gives the rules that make the bodies sound.

use super::token::{features, intrinsics};
use super::traits::{Simd, Simd52, Simd64, SimdFloat};
use std::arch::x86_64::*;

/// The token for AVX2 with fused multiply-adds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());
features!(Avx2 = Avx2(()), "avx2" "fma" "bmi1" "bmi2" "lzcnt" "popcnt");

impl Simd for Avx2 {
    type V = __m256i;
    const LANES: usize = 8;
    const ROWS: usize = 4;
    const UNROLLS: bool = true;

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
            // Each half of the vector gathers its four low bytes, and then the halves are joined.
            let halves = _mm256_shuffle_epi8(x, _mm256_set1_epi32(0x0c08_0400));
            let bytes = _mm_unpacklo_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256::<1>(halves));
            _mm_storel_epi64(to[..8].as_mut_ptr().cast(), bytes)
        }
        fn load_shorts(from: &[i16]) -> __m256i { _mm256_cvtepi16_epi32(_mm_loadu_si128(from[..8].as_ptr().cast())) }
        fn store_shorts(to: &mut [i16], x: __m256i) {
            // Each half of the vector gathers its four low shorts, and then the halves are joined.
            let halves = _mm256_shuffle_epi8(x, _mm256_set1_epi64x(0x0d0c_0908_0504_0100));
            let shorts = _mm256_castsi256_si128(_mm256_permute4x64_epi64::<0b1000>(halves));
            _mm_storeu_si128(to[..8].as_mut_ptr().cast(), shorts)
        }
        fn add(x: __m256i, y: __m256i) -> __m256i { _mm256_add_epi32(x, y) }
        fn sub(x: __m256i, y: __m256i) -> __m256i { _mm256_sub_epi32(x, y) }
        fn and(x: __m256i, y: __m256i) -> __m256i { _mm256_and_si256(x, y) }
        fn or(x: __m256i, y: __m256i) -> __m256i { _mm256_or_si256(x, y) }
        fn xor(x: __m256i, y: __m256i) -> __m256i { _mm256_xor_si256(x, y) }
        fn shl(x: __m256i, by: u32) -> __m256i { _mm256_sllv_epi32(x, _mm256_set1_epi32(by as i32)) }
        fn sar(x: __m256i, by: u32) -> __m256i { _mm256_srav_epi32(x, _mm256_set1_epi32(by as i32)) }
        fn dot_shorts(sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
            _mm256_add_epi32(sum, _mm256_madd_epi16(x, y))
        }
        fn dot_bytes(sum: __m256i, unsigned: __m256i, signed: __m256i) -> __m256i {
            // `vpmaddubsw` saturates, so the bytes are widened to shorts. Only tests use bytes on AVX2.
            let even_signed = _mm256_srai_epi16::<8>(_mm256_slli_epi16::<8>(signed));
            let even = _mm256_madd_epi16(_mm256_and_si256(unsigned, _mm256_set1_epi16(0xff)), even_signed);
            let odd = _mm256_madd_epi16(_mm256_srli_epi16::<8>(unsigned), _mm256_srai_epi16::<8>(signed));
            _mm256_add_epi32(sum, _mm256_add_epi32(even, odd))
        }
        fn mul_shorts(x: __m256i, y: __m256i) -> __m256i { _mm256_mullo_epi16(x, y) }
        fn to_float(x: __m256i) -> __m256i { _mm256_castps_si256(_mm256_cvtepi32_ps(x)) }
        fn mul_add_floats(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
            _mm256_castps_si256(_mm256_fmadd_ps(_mm256_castsi256_ps(x), _mm256_castsi256_ps(y), _mm256_castsi256_ps(z)))
        }
        fn prefetch(at: *const i32) { _mm_prefetch::<_MM_HINT_T1>(at.cast()) }
    }
}

/// Applies an intrinsic on `f64`s to vectors of their bits. The vectors have 256 bits, or 512 after `wide`.
macro_rules! on_floats {
    (wide $intrinsic:ident($($arg:ident),+)) => {
        _mm512_castpd_si512($intrinsic($(_mm512_castsi512_pd($arg)),+))
    };
    ($intrinsic:ident($($arg:ident),+)) => {
        _mm256_castpd_si256($intrinsic($(_mm256_castsi256_pd($arg)),+))
    };
}

impl Simd64 for Avx2 {
    type W = __m256i;
    const LANES: usize = 4;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: u64) -> __m256i { _mm256_set1_epi64x(x as i64) }
        fn load(from: &[u64]) -> __m256i { _mm256_loadu_si256(from[..4].as_ptr().cast()) }
        fn store(to: &mut [u64], x: __m256i) { _mm256_storeu_si256(to[..4].as_mut_ptr().cast(), x) }
        fn load_spread(from: &[u64], count: usize) -> __m256i {
            match count {
                2 => {
                    let pairs = _mm256_broadcastsi128_si256(_mm_loadu_si128(from[..2].as_ptr().cast()));
                    _mm256_castpd_si256(_mm256_permute_pd::<0b1100>(_mm256_castsi256_pd(pairs)))
                }
                _ => _mm256_loadu_si256(from[..4].as_ptr().cast()),
            }
        }
        fn exchange(x: __m256i, y: __m256i, distance: usize) -> (__m256i, __m256i) {
            match distance {
                1 => (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y)),
                _ => (_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y)),
            }
        }
        fn zip(x: __m256i, y: __m256i) -> (__m256i, __m256i) {
            let even = _mm256_unpacklo_epi64(x, y); // x0 y0 x2 y2
            let odd = _mm256_unpackhi_epi64(x, y); // x1 y1 x3 y3
            (_mm256_permute2x128_si256::<0x20>(even, odd), _mm256_permute2x128_si256::<0x31>(even, odd))
        }
        fn unzip(x: __m256i, y: __m256i) -> (__m256i, __m256i) {
            let low = _mm256_permute2x128_si256::<0x20>(x, y); // x0 x1 y0 y1
            let high = _mm256_permute2x128_si256::<0x31>(x, y); // x2 x3 y2 y3
            (_mm256_unpacklo_epi64(low, high), _mm256_unpackhi_epi64(low, high))
        }
        fn below_mask(x: __m256i, y: __m256i) -> __m256i {
            // Flipping the top bits turns the signed comparison into the unsigned one.
            let top = _mm256_set1_epi64x(i64::MIN);
            _mm256_cmpgt_epi64(_mm256_xor_si256(y, top), _mm256_xor_si256(x, top))
        }
        fn select(selector: __m256i, if_negative: __m256i, otherwise: __m256i) -> __m256i {
            on_floats!(_mm256_blendv_pd(otherwise, if_negative, selector))
        }
        fn shl(x: __m256i, by: u32) -> __m256i { _mm256_sllv_epi64(x, _mm256_set1_epi64x(by.into())) }
        fn shr(x: __m256i, by: u32) -> __m256i { _mm256_srlv_epi64(x, _mm256_set1_epi64x(by.into())) }
        fn sign_mask(x: __m256i) -> __m256i { _mm256_cmpgt_epi64(_mm256_setzero_si256(), x) }
        fn mul_add_halves(sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
            _mm256_add_epi64(sum, _mm256_mul_epu32(x, y))
        }
        fn mul_add_signed(sum: __m256i, x: __m256i, y: __m256i) -> __m256i {
            _mm256_add_epi64(sum, _mm256_mul_epi32(x, y))
        }
        fn add(x: __m256i, y: __m256i) -> __m256i { _mm256_add_epi64(x, y) }
        fn sub(x: __m256i, y: __m256i) -> __m256i { _mm256_sub_epi64(x, y) }
        fn and(x: __m256i, y: __m256i) -> __m256i { _mm256_and_si256(x, y) }
    }
}

impl SimdFloat for Avx2 {
    intrinsics! {
        fn load_halves(from: &[i32]) -> __m256i { _mm256_cvtepi32_epi64(_mm_loadu_si128(from[..4].as_ptr().cast())) }
        fn splat_halves(x: i32) -> __m256i { _mm256_set1_epi32(x) }
        fn load_as_floats(from: &[i32]) -> __m256i {
            _mm256_castpd_si256(_mm256_cvtepi32_pd(_mm_loadu_si128(from[..4].as_ptr().cast())))
        }
        fn store_as_halves(to: &mut [i32], x: __m256i) {
            _mm_storeu_si128(to[..4].as_mut_ptr().cast(), _mm256_cvttpd_epi32(_mm256_castsi256_pd(x)))
        }
        fn add_floats(x: __m256i, y: __m256i) -> __m256i { on_floats!(_mm256_add_pd(x, y)) }
        fn sub_floats(x: __m256i, y: __m256i) -> __m256i { on_floats!(_mm256_sub_pd(x, y)) }
        fn mul_floats(x: __m256i, y: __m256i) -> __m256i { on_floats!(_mm256_mul_pd(x, y)) }
        fn mul_add(x: __m256i, y: __m256i, z: __m256i) -> __m256i { on_floats!(_mm256_fmadd_pd(x, y, z)) }
        fn mul_sub(x: __m256i, y: __m256i, z: __m256i) -> __m256i { on_floats!(_mm256_fmsub_pd(x, y, z)) }
        fn sub_mul(x: __m256i, y: __m256i, z: __m256i) -> __m256i { on_floats!(_mm256_fnmadd_pd(x, y, z)) }
    }
}

/// The token for AVX-512 with VNNI, the dot products of bytes and of shorts. Some such CPUs lack IFMA.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512 {
    ifma: Option<Ifma>,
}
features!(
    Avx512 = Avx512 { ifma: Ifma::detect() },
    "avx2" "fma" "avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512cd" "avx512vnni" "bmi1" "bmi2" "lzcnt" "popcnt"
);

impl Avx512 {
    /// The token for IFMA, if the CPU has that too.
    pub(crate) fn ifma(self) -> Option<Ifma> {
        self.ifma
    }

    /// The token for AVX2. It needs no detection, because each of its features is among those of AVX-512 above.
    pub(crate) fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

impl Simd for Avx512 {
    type V = __m512i;
    const LANES: usize = 16;
    const ROWS: usize = 8;
    const UNROLLS: bool = false;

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
        fn load_shorts(from: &[i16]) -> __m512i {
            _mm512_cvtepi16_epi32(_mm256_loadu_si256(from[..16].as_ptr().cast()))
        }
        fn store_shorts(to: &mut [i16], x: __m512i) {
            _mm256_storeu_si256(to[..16].as_mut_ptr().cast(), _mm512_cvtepi32_epi16(x))
        }
        fn add(x: __m512i, y: __m512i) -> __m512i { _mm512_add_epi32(x, y) }
        fn sub(x: __m512i, y: __m512i) -> __m512i { _mm512_sub_epi32(x, y) }
        fn and(x: __m512i, y: __m512i) -> __m512i { _mm512_and_si512(x, y) }
        fn or(x: __m512i, y: __m512i) -> __m512i { _mm512_or_si512(x, y) }
        fn xor(x: __m512i, y: __m512i) -> __m512i { _mm512_xor_si512(x, y) }
        fn shl(x: __m512i, by: u32) -> __m512i { _mm512_sllv_epi32(x, _mm512_set1_epi32(by as i32)) }
        fn sar(x: __m512i, by: u32) -> __m512i { _mm512_srav_epi32(x, _mm512_set1_epi32(by as i32)) }
        fn dot_shorts(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { vpdpwssd(sum, x, y) }
        fn dot_bytes(sum: __m512i, unsigned: __m512i, signed: __m512i) -> __m512i {
            _mm512_dpbusd_epi32(sum, unsigned, signed)
        }
        fn mul_shorts(x: __m512i, y: __m512i) -> __m512i { _mm512_mullo_epi16(x, y) }
        fn to_float(x: __m512i) -> __m512i { _mm512_castps_si512(_mm512_cvtepi32_ps(x)) }
        fn mul_add_floats(x: __m512i, y: __m512i, z: __m512i) -> __m512i {
            _mm512_castps_si512(_mm512_fmadd_ps(_mm512_castsi512_ps(x), _mm512_castsi512_ps(y), _mm512_castsi512_ps(z)))
        }
        fn prefetch(at: *const i32) { _mm_prefetch::<_MM_HINT_T1>(at.cast()) }
    }
}

/// The dot product of shorts, in assembly. LLVM splits the intrinsic into a multiplication and an addition, which makes
/// a tile half as fast.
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

/// The token for AVX-512 IFMA, the 52-bit multiplier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ifma(());
features!(Ifma = Ifma(()), "avx512f" "avx512bw" "avx512dq" "avx512vl" "avx512ifma" "bmi1" "bmi2");

impl Simd64 for Ifma {
    type W = __m512i;
    const LANES: usize = 8;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        fn splat(x: u64) -> __m512i { _mm512_set1_epi64(x as i64) }
        fn load(from: &[u64]) -> __m512i { _mm512_loadu_si512(from[..8].as_ptr().cast()) }
        fn store(to: &mut [u64], x: __m512i) { _mm512_storeu_si512(to[..8].as_mut_ptr().cast(), x) }
        fn load_spread(from: &[u64], count: usize) -> __m512i {
            let words = _mm512_loadu_si512(from[..8].as_ptr().cast());
            match count {
                2 => _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 0, 0, 0, 1, 1, 1, 1), words),
                4 => _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 0, 1, 1, 2, 2, 3, 3), words),
                _ => words,
            }
        }
        fn exchange(x: __m512i, y: __m512i, distance: usize) -> (__m512i, __m512i) {
            // The indices 0 to 7 pick lanes of `x`, and 8 to 15 pick lanes of `y`.
            let first = match distance {
                1 => _mm512_setr_epi64(0, 8, 2, 10, 4, 12, 6, 14),
                2 => _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13),
                _ => _mm512_setr_epi64(0, 1, 2, 3, 8, 9, 10, 11),
            };
            let second = _mm512_add_epi64(first, _mm512_set1_epi64(distance as i64));
            (_mm512_permutex2var_epi64(x, first, y), _mm512_permutex2var_epi64(x, second, y))
        }
        fn below_mask(x: __m512i, y: __m512i) -> __m512i { _mm512_movm_epi64(_mm512_cmplt_epu64_mask(x, y)) }
        fn select(selector: __m512i, if_negative: __m512i, otherwise: __m512i) -> __m512i {
            _mm512_mask_blend_epi64(_mm512_movepi64_mask(selector), otherwise, if_negative)
        }
        fn zip(x: __m512i, y: __m512i) -> (__m512i, __m512i) {
            let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
            (_mm512_permutex2var_epi64(x, low, y), _mm512_permutex2var_epi64(x, high, y))
        }
        fn unzip(x: __m512i, y: __m512i) -> (__m512i, __m512i) {
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15);
            (_mm512_permutex2var_epi64(x, even, y), _mm512_permutex2var_epi64(x, odd, y))
        }
        fn shl(x: __m512i, by: u32) -> __m512i { _mm512_sllv_epi64(x, _mm512_set1_epi64(by.into())) }
        fn shr(x: __m512i, by: u32) -> __m512i { _mm512_srlv_epi64(x, _mm512_set1_epi64(by.into())) }
        fn sign_mask(x: __m512i) -> __m512i { _mm512_srai_epi64::<63>(x) }
        fn mul_add_halves(sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
            _mm512_add_epi64(sum, _mm512_mul_epu32(x, y))
        }
        fn mul_add_signed(sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
            _mm512_add_epi64(sum, _mm512_mul_epi32(x, y))
        }
        fn add(x: __m512i, y: __m512i) -> __m512i { _mm512_add_epi64(x, y) }
        fn sub(x: __m512i, y: __m512i) -> __m512i { _mm512_sub_epi64(x, y) }
        fn and(x: __m512i, y: __m512i) -> __m512i { _mm512_and_si512(x, y) }
    }
}

impl Simd52 for Ifma {
    intrinsics! {
        fn min(x: __m512i, y: __m512i) -> __m512i { _mm512_min_epu64(x, y) }
        fn sar(x: __m512i, by: u32) -> __m512i { _mm512_srav_epi64(x, _mm512_set1_epi64(by.into())) }
        fn mul_add_low(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52lo_epu64(sum, x, y) }
        fn mul_add_high(sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52hi_epu64(sum, x, y) }
    }
}

impl SimdFloat for Ifma {
    intrinsics! {
        fn load_halves(from: &[i32]) -> __m512i { _mm512_cvtepi32_epi64(_mm256_loadu_si256(from[..8].as_ptr().cast())) }
        fn splat_halves(x: i32) -> __m512i { _mm512_set1_epi32(x) }
        fn load_as_floats(from: &[i32]) -> __m512i {
            _mm512_castpd_si512(_mm512_cvtepi32_pd(_mm256_loadu_si256(from[..8].as_ptr().cast())))
        }
        fn store_as_halves(to: &mut [i32], x: __m512i) {
            _mm256_storeu_si256(to[..8].as_mut_ptr().cast(), _mm512_cvttpd_epi32(_mm512_castsi512_pd(x)))
        }
        fn add_floats(x: __m512i, y: __m512i) -> __m512i { on_floats!(wide _mm512_add_pd(x, y)) }
        fn sub_floats(x: __m512i, y: __m512i) -> __m512i { on_floats!(wide _mm512_sub_pd(x, y)) }
        fn mul_floats(x: __m512i, y: __m512i) -> __m512i { on_floats!(wide _mm512_mul_pd(x, y)) }
        fn mul_add(x: __m512i, y: __m512i, z: __m512i) -> __m512i { on_floats!(wide _mm512_fmadd_pd(x, y, z)) }
        fn mul_sub(x: __m512i, y: __m512i, z: __m512i) -> __m512i { on_floats!(wide _mm512_fmsub_pd(x, y, z)) }
        fn sub_mul(x: __m512i, y: __m512i, z: __m512i) -> __m512i { on_floats!(wide _mm512_fnmadd_pd(x, y, z)) }
    }
}

/// The token for the product of two words with no carries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carryless(());
features!(Carryless = Carryless(()), "pclmulqdq" "sse4.1");

impl Carryless {
    /// Runs `work` in a function compiled for this instruction.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter(work)
    }

    intrinsics! {
        pub(crate) fn dot_reversed(x: &[u64], y: &[u64]) -> u128 {
            let mut sum = _mm_setzero_si128();
            for (&x, &y) in x.iter().zip(y.iter().rev()) {
                let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(x as i64), _mm_cvtsi64_si128(y as i64));
                sum = _mm_xor_si128(sum, product);
            }
            u128::from(_mm_cvtsi128_si64(sum) as u64) | u128::from(_mm_extract_epi64::<1>(sum) as u64) << 64
        }
    }
}
