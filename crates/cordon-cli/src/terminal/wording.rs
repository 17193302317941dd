//! Figures and outcomes in words, the same on the terminal and in reports.

use std::path::Path;

use cordon_core::{Point, Proof, RouteSetValue, RouteSource, Stop, polyline_length_m};

/// A guarantee as a percentage. It is rounded down, so that it stays true.
pub fn at_least(share: f64) -> String {
    percentage(share, |rounded| if rounded > share { -1.0 } else { 0.0 })
}

/// A proven ceiling as a percentage. It is rounded up, so that it stays true.
pub fn at_most(share: f64) -> String {
    percentage(share, |rounded| if rounded < share { 1.0 } else { 0.0 })
}

/// A share that promises nothing, such as how often a post is used, as the nearest percentage.
pub fn about(share: f64) -> String {
    percentage(share, |_| 0.0)
}

/// A share that the user typed, with all its digits.
pub fn as_typed(share: f64) -> String {
    format!("{}%", rounded(100.0 * share, 13))
}

/// Two decimals, or as many as a small share needs. `correction` is given the nearest value, and says how many
/// steps of the last digit to add.
fn percentage(share: f64, correction: impl Fn(f64) -> f64) -> String {
    let decimals = if share > 0.0 { (-share.log10().floor() - 1.0).clamp(2.0, 8.0) } else { 2.0 };
    let steps_in_one = 100.0 * 10f64.powi(decimals as i32);
    let nearest = (share * steps_in_one).round();
    let steps = (nearest + correction(nearest / steps_in_one)).clamp(0.0, steps_in_one).abs();
    format!("{:.*}%", decimals as usize, 100.0 * steps / steps_in_one)
}

/// "1 robot", "3 robots".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn length(metres: f64) -> String {
    if metres >= 10_000.0 { format!("{:.1} km", metres / 1000.0) } else { format!("{metres:.1} m") }
}

/// A position to the centimetre, as a plan spells it.
pub fn position(point: Point) -> String {
    format!("[{}, {}]", rounded(point.x, 2), rounded(point.y, 2))
}

/// A number that prints with at most so many decimals, and never as "-0".
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// A figure from the scenario, without the noise that arithmetic leaves in its last digits.
pub fn short(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}

/// An angle to a tenth of a degree.
pub fn angle(degrees: f64) -> String {
    format!("{}°", rounded(degrees, 1))
}

/// The length of a route, and its two ends.
pub fn route(points: &[Point]) -> String {
    let (Some(&start), Some(&goal)) = (points.first(), points.last()) else { return "no route".into() };
    format!("{} from {} to {}", length(polyline_length_m(points)), position(start), position(goal))
}

pub fn stop(stop: Stop) -> &'static str {
    match stop {
        Stop::Converged => "the guarantee stopped rising",
        Stop::Gap => "the guarantee is within the wanted gap of the upper bound",
        Stop::TimeLimit => "the time limit was reached; this is the best plan so far",
        Stop::Interrupted => "it was interrupted; this is the best plan so far",
        Stop::Target => "Algorithm 1 reached its target value",
        Stop::Iterations => "Algorithm 1 ran all its iterations",
        Stop::Unchanged => "Algorithm 1's formations stopped changing",
        _ => "the solver ended it",
    }
}

/// What a reader must know about a proof that did not finish.
pub fn proof_caveat(proof: Proof) -> Option<&'static str> {
    match proof {
        Proof::Complete => None,
        Proof::Capped => Some(
            "The proof was capped: it reached its limit on memory or work. The guarantee holds, but the plan may be \
             better than it says. A larger --proof-memory may raise it.",
        ),
        _ => Some("The proof was stopped early. The guarantee holds, but the plan may be better than it says."),
    }
}

/// The same in two words, for a row of a table.
pub fn proof_remark(proof: Proof) -> Option<&'static str> {
    match proof {
        Proof::Complete => None,
        Proof::Capped => Some("proof capped"),
        _ => Some("proof stopped"),
    }
}

/// The value against some routes, and that it says nothing of the others.
pub fn route_set(set: &RouteSetValue) -> String {
    let noun = match set.source {
        RouteSource::Listed => "listed route",
        RouteSource::Enumerated => "enumerated route",
        _ => "sampled route",
    };
    format!("{} on the {}; this figure covers those routes only", at_least(set.value), count(set.count, noun))
}

/// The name of a file without its folders, which a report that is passed on should not give away.
pub fn file_name(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}

/// Users' text without the characters that steer a terminal or that XML forbids.
pub fn printable(text: &str) -> String {
    let is_unsafe = |letter: char| (letter.is_control() && letter != '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unsafe, "\u{fffd}")
}

/// The name of a kind or a goal, [`printable`] and with no line break.
pub fn one_line(name: &str) -> String {
    printable(name).replace('\n', " ")
}

/// A name in at most so many letters.
pub fn abridged(name: &str, letters: usize) -> String {
    if name.chars().count() <= letters { name.into() } else { name.chars().take(letters - 1).chain(['…']).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn guarantees_round_down_and_upper_bounds_up() {
        for (share, floor, ceiling) in [
            (0.379_272, "37.92%", "37.93%"),
            (0.3, "30.00%", "30.00%"),
            (0.3f64.next_down(), "29.99%", "30.00%"),
            (0.3f64.next_up(), "30.00%", "30.01%"),
            (1.0 - 1e-12, "99.99%", "100.00%"),
            (1.0, "100.00%", "100.00%"),
            (0.0, "0.00%", "0.00%"),
            (-1e-18, "0.00%", "0.00%"),
            (1.25e-6, "0.00012%", "0.00013%"),
            (1e-300, "0.00000000%", "0.00000001%"),
        ] {
            assert_eq!((at_least(share).as_str(), at_most(share).as_str()), (floor, ceiling), "{share}");
        }
    }

    #[test]
    fn a_printed_figure_is_never_on_the_wrong_side() {
        let read = |text: String| text.trim_end_matches('%').parse::<f64>().unwrap() / 100.0;
        for step in 0..20_000 {
            let share = (f64::from(step) / 20_000.0).powi(3);
            assert!(read(at_least(share)) <= share * (1.0 + 1e-15), "{share}");
            assert!(read(at_most(share)) >= share * (1.0 - 1e-15), "{share}");
        }
    }

    #[test]
    fn escape_sequences_do_not_reach_the_terminal() {
        assert_eq!(printable("Töölö\u{1b}[2J"), "Töölö\u{fffd}[2J");
    }
}
