//! What a guarantee measures: detection, detection in time, or the loss where goals differ in value.

use cordon_core::Game;

use super::wording::short;

#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// There is none if every detection counts.
    pub response_time_s: Option<f64>,
    /// Given where goals differ in value. A guarantee is then no probability.
    pub greatest_value: Option<f64>,
}

impl Terms {
    pub fn of(game: &Game) -> Self {
        Self {
            response_time_s: (game.response_time_s > 0.0).then_some(game.response_time_s),
            greatest_value: game.has_unequal_goals().then(|| game.greatest_value()),
        }
    }

    /// What follows "detected".
    pub fn in_time(self) -> &'static str {
        if self.response_time_s.is_some() { " in time" } else { "" }
    }

    /// What "in time" means, as a sentence.
    pub fn timeliness(self) -> Option<String> {
        let time_s = short(self.response_time_s?);
        Some(format!("A detection is in time if the intruder then needs {time_s} s or more to finish at its goal."))
    }

    /// What a guarantee is where goals differ in value, as a sentence.
    pub fn weighing(self) -> Option<String> {
        Some(format!(
            "Goals differ in value, so a guarantee is not a detection probability: it is 1 − the expected loss / {}, \
             the greatest value.",
            short(self.greatest_value?)
        ))
    }

    /// The expected loss that a guarantee, an upper bound or a route's figure stands for.
    pub fn loss(self, share: f64) -> Option<f64> {
        self.greatest_value.map(|value| value * (1.0 - share).max(0.0))
    }

    /// The loss that a guarantee allows. It is rounded up, so that it stays true.
    pub fn loss_at_most(self, guarantee: f64) -> Option<String> {
        self.loss(guarantee).map(|loss| four_digits(loss, 1.0))
    }

    /// The loss that an upper bound leaves. It is rounded down, so that it stays true.
    pub fn loss_at_least(self, upper_bound: f64) -> Option<String> {
        self.loss(upper_bound).map(|loss| four_digits(loss, -1.0))
    }

    /// What follows "no plan can guarantee more", where goals differ in value.
    pub fn nor_less_loss(self, upper_bound: f64) -> String {
        let loss = self.loss_at_least(upper_bound).filter(|_| upper_bound < 1.0);
        loss.map(|loss| format!(", or an expected loss below {loss}")).unwrap_or_default()
    }

    /// The chance of detection on a route that has the figure `share`, and whose goal has this value.
    pub fn detection(self, share: f64, goal_value: Option<f64>) -> f64 {
        self.loss(share).zip(goal_value).map_or(share, |(loss, value)| (1.0 - loss / value).clamp(0.0, 1.0))
    }
}

/// A loss that promises nothing.
pub fn about_amount(loss: f64) -> String {
    four_digits(loss, 0.0)
}

/// Four significant digits, rounded towards the sign of `direction`, or to the nearest if that is 0.
fn four_digits(value: f64, direction: f64) -> String {
    let nearest = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    let mut shown: f64 = nearest(value);
    if (value - shown) * direction > 0.0 {
        shown = nearest(shown + direction * 10f64.powf(value.log10().floor() - 3.0));
    }
    if shown == 0.0 || (1e-5..1e12).contains(&shown) { shown.to_string() } else { format!("{shown:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn losses_round_up_and_their_bounds_down() {
        for (loss, floor, ceiling) in [
            (4.0 / 9.0, "0.4444", "0.4445"),
            (2.0, "2", "2"),
            (999.97, "999.9", "1000"),
            (1_234_567.0, "1234000", "1235000"),
            (1.000_01e-9, "1e-9", "1.001e-9"),
            (0.0, "0", "0"),
        ] {
            assert_eq!([four_digits(loss, -1.0), four_digits(loss, 1.0)], [floor, ceiling], "{loss}");
        }
    }

    #[test]
    fn a_route_to_a_lesser_goal_is_detected_less_than_its_figure() {
        let terms = Terms { greatest_value: Some(8.0), ..Terms::default() };
        // Half of the intruders take a value of 2, which is an eighth of 8.
        assert_eq!(terms.detection(0.875, Some(2.0)), 0.5);
        assert_eq!(Terms::default().detection(0.875, None), 0.875);
    }
}
