//! The family of the CPU, as far as it changes which kernel is the fastest. No result depends on it.

use std::sync::OnceLock;

/// CPUs of one instruction set, grouped by the rates of their vector multipliers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Microarchitecture {
    /// AMD's Zen, Zen+ and Zen 2 multiply integers on one port, and floats on two.
    EarlyZen,
    /// Later Zens and Intel's cores multiply both on two ports. Any CPU that is not known counts as one of these.
    Other,
}

impl Microarchitecture {
    /// The family of this CPU, which is asked once.
    #[inline]
    pub(crate) fn current() -> Self {
        static CURRENT: OnceLock<Microarchitecture> = OnceLock::new();
        *CURRENT.get_or_init(|| identify().map_or(Self::Other, |(vendor, signature)| Self::of(&vendor, signature)))
    }

    /// Reads the vendor's name and the signature that the instruction `cpuid` gives.
    fn of(vendor: &[u8; 12], signature: u32) -> Self {
        let base_family = (signature >> 8) & 0xf;
        let extended_family = (signature >> 20) & 0xff;
        match (vendor, base_family + extended_family) {
            // Hygon's family 18h is a licensed Zen.
            (b"AuthenticAMD", 0x17) | (b"HygonGenuine", 0x18) => Self::EarlyZen,
            _ => Self::Other,
        }
    }
}

#[cfg(target_arch = "x86_64")]
fn identify() -> Option<([u8; 12], u32)> {
    // SAFETY: every x86-64 CPU has the instruction, with both of these leaves. Newer compilers know that.
    #[allow(unused_unsafe)]
    let [vendor, version] = [0, 1].map(|leaf| unsafe { std::arch::x86_64::__cpuid(leaf) });
    Some((bytemuck::cast([vendor.ebx, vendor.edx, vendor.ecx]), version.eax))
}

#[cfg(not(target_arch = "x86_64"))]
fn identify() -> Option<([u8; 12], u32)> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signatures_of_known_processors() {
        let rome = 0x0083_0f10;
        let milan = 0x00a0_0f11;
        let skylake = 0x0005_0654;
        assert_eq!(Microarchitecture::of(b"AuthenticAMD", rome), Microarchitecture::EarlyZen);
        assert_eq!(Microarchitecture::of(b"AuthenticAMD", milan), Microarchitecture::Other);
        assert_eq!(Microarchitecture::of(b"GenuineIntel", skylake), Microarchitecture::Other);
    }
}
