//! Limits of time and memory, as people write them.

use std::time::Duration;

use crate::runtime::error::Error;

/// A number of seconds, such as `0.5` or `inf`.
///
/// # Errors
///
/// [`Error::Malformed`] for anything but a number that is 0 or more.
pub fn parse_seconds(text: &str) -> Result<Duration, Error> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or_else(|| Error::Malformed("expected a number of seconds, 0 or more".into()))
}

/// Bytes, or a number of them with a binary prefix, as in `512M`, `1.5 GB` or `2GiB`.
///
/// # Errors
///
/// [`Error::Malformed`] for other text, and for less than `1M`, in which no call would fit.
pub fn parse_size(text: &str) -> Result<u64, Error> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let power = match unit.to_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(n, k)| n * 1024f64.powi(k));
    bytes
        .filter(|bytes| *bytes >= 1024.0 * 1024.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| Error::Malformed("expected a size of 1M or more, such as 500M or 4G".into()))
}
