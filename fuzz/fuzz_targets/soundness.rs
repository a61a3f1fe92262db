//! The checker accepts no certificate, mutated or forged, for a claim that brute force shows false.

#![no_main]

use cliquepack_fuzz::running::chooser;
use cliquepack_fuzz::{classic_soundness, wide_soundness};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choose = &mut chooser(bytes);
    if choose(4) == 0 { classic_soundness::attack(choose) } else { wide_soundness::attack(choose) }
});
