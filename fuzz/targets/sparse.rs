//! Matrix Market and SMS.
#![no_main]

use exactmat::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for format in [Format::MatrixMarket, Format::Sms] {
        exactmat_fuzz::check(exactmat_fuzz::reader().format(format), data, &[format]);
    }
});
