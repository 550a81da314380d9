#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| rastrum_fuzz::files::try_as("collada", bytes));
