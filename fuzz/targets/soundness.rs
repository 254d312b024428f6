//! No run of a program sees what the analysis ruled out, or what an editor would show otherwise.
//!
//! The input is the program. It is varied as a program rather than as bytes, by the generator and
//! the mutations of the soundness tests, and judged by their oracle.

#![no_main]

#[path = "../../tests/analysis/differential/mod.rs"]
#[allow(dead_code, reason = "the tests use more of it")]
mod differential;

use differential::oracle::{Coverage, Effort};
use differential::{examine, generator, mutation, settings, shrinking};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The seed chooses the inputs, and how much room the states of the net have.
    let (text, effort) = (String::from_utf8_lossy(bytes), Effort::quick(bytes.len() as u64));
    if let Err(lie) = examine(&text, &effort, &mut Coverage::default())
        && lie.topic.is_wanted()
    {
        let is_brief = std::env::var("TIP_FINDINGS").is_ok_and(|count| count == "0");
        panic!(
            "{}",
            if is_brief { lie.to_string() } else { shrinking::report(&text, *lie, &effort) }
        );
    }
});

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let (text, seed) = (String::from_utf8_lossy(&bytes[..size]).into_owned(), u64::from(seed));
    let mutant = match seed % 16 {
        _ if !text.contains("return") => settings::program_with_settings(seed),
        0 | 1 => settings::program_with_settings(seed),
        2 => settings::any_settings(seed) + &without_settings(&text),
        3 => without_settings(&text),
        4 | 5 => mutation::mutant(&text, &generator::program(seed), seed),
        _ => mutation::mutant(&text, &text, seed),
    };
    put(&mutant, &mut bytes[..most]).unwrap_or(size.min(most))
});

libfuzzer_sys::fuzz_crossover!(|host: &[u8], donor: &[u8], bytes: &mut [u8], seed: u32| {
    let [host, donor] = [host, donor].map(String::from_utf8_lossy);
    put(&mutation::mutant(&host, &donor, seed.into()), bytes).unwrap_or(0)
});

fn without_settings(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with("// tip:")).collect()
}

/// Copies a text that fits, and gives its length.
fn put(text: &str, bytes: &mut [u8]) -> Option<usize> {
    bytes.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    Some(text.len())
}
