//! Parsers of flags' values.

use std::time::Duration;

use cordon_core::MAX_DEFENDERS;

fn number(text: &str, is_valid: impl Fn(f64) -> bool, mend: &str) -> Result<f64, String> {
    match text.trim().parse() {
        Ok(value) if is_valid(value) => Ok(value),
        Err(_) if text.contains(',') => Err("write a decimal point, and no comma".into()),
        _ => Err(mend.into()),
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    number(text, |value| value > 0.0 && value <= 1e12, "give a positive number of seconds").map(Duration::from_secs_f64)
}

pub fn megabytes(text: &str) -> Result<usize, String> {
    whole_number(text, 1 << 24)
}

pub fn share(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..1.0).contains(&value), "give a share from 0 to below 1: 90% is 0.9")
}

pub fn factor(text: &str) -> Result<f64, String> {
    number(text, |value| (1e-6..=1e6).contains(&value), "give a positive factor, such as 0.5 or 2")
}

pub fn metres(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..=1e12).contains(&value), "give a distance in metres, such as 0 or 0.25")
}

pub fn degrees(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..=180.0).contains(&value), "give an angle from 0 to 180 degrees, such as 15")
}

pub fn team_size(text: &str) -> Result<usize, String> {
    whole_number(text, MAX_DEFENDERS)
}

pub fn whole_number(text: &str, most: usize) -> Result<usize, String> {
    let number = text.trim().parse().ok().filter(|number| (1..=most).contains(number));
    number.ok_or_else(|| format!("give a whole number from 1 to {most}"))
}
