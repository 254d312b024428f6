//! Writes figures with no more digits than a measurement deserves.

pub(crate) fn time(seconds: f64) -> String {
    if seconds >= 1.0 {
        format!("{} s", rounded(seconds))
    } else {
        format!("{} ms", rounded(seconds * 1e3))
    }
}

pub(crate) fn memory(bytes: f64) -> String {
    format!("{:.0} MB", bytes / 1e6)
}

pub(crate) fn ratio(factor: f64) -> String {
    format!("{factor:.*}×", usize::from(factor < 100.0))
}

/// Groups the digits in threes.
pub(crate) fn count(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

fn rounded(number: f64) -> String {
    format!("{number:.*}", usize::from(number < 10.0) + usize::from(number < 1.0))
}
