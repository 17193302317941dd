//! Box plots of Algorithm 1's value by iterations and N_max.

use cordon_core::Plan;

use crate::runs::{ITERATIONS, MAX_FORMATIONS, Outcome, RUNS, quartiles};
use crate::svg::{COLOURS, Svg};

const LEFT: f64 = 64.0;
const RIGHT: f64 = 720.0;
const TOP: f64 = 48.0;
const BOTTOM: f64 = 420.0;
const BOX_WIDTH: f64 = 16.0;

/// The distance between two ticks of the probability axis.
const TICK: f64 = 0.05;

pub fn draw(outcomes: &[Vec<Outcome>], min_cut: &Plan, default: &Plan) -> String {
    let mut svg = Svg::new(880.0, 476.0, "Algorithm 1 against min-cut and the default solver");
    let (first, last) = ((min_cut.guarantee / TICK).floor(), (default.upper_bound / TICK).floor() + 1.0);
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * (value / TICK - first) / (last - first);
    for tick in first as usize..=last as usize {
        let value = tick as f64 * TICK;
        svg.line(&[[LEFT, y(value)], [RIGHT, y(value)]], "stroke='#e4e4e4'");
        svg.text([LEFT - 8.0, y(value) + 4.0], &format!("{value:.2}"), "text-anchor='end'");
    }
    svg.text([-(TOP + BOTTOM) / 2.0, 18.0], "Detection probability V*", "text-anchor='middle' transform='rotate(-90)'");
    let caption = format!("Iterations ({RUNS} runs a box; whiskers reach the worst and the best run)");
    svg.text([(LEFT + RIGHT) / 2.0, BOTTOM + 44.0], &caption, "text-anchor='middle'");

    // The upper bound's label gives way where the default solver comes close.
    let bound_label = y(default.upper_bound).min(y(default.guarantee) - 15.0);
    for (name, value, label_y, dashes) in [
        ("Min-cut", min_cut.guarantee, y(min_cut.guarantee), "8 4"),
        ("Default solver", default.guarantee, y(default.guarantee), "none"),
        ("Upper bound", default.upper_bound, bound_label, "2 3"),
    ] {
        let style = format!("stroke='black' stroke-width='1.5' stroke-dasharray='{dashes}'");
        svg.line(&[[LEFT, y(value)], [RIGHT, y(value)]], &style);
        svg.text([RIGHT + 8.0, label_y + 4.0], &format!("{name} {value:.3}"), "");
    }

    let centre = |group: usize| LEFT + (RIGHT - LEFT) * (group as f64 + 0.5) / ITERATIONS.len() as f64;
    for (group, iterations) in ITERATIONS.iter().enumerate() {
        svg.text([centre(group), BOTTOM + 20.0], &iterations.to_string(), "text-anchor='middle'");
    }
    for (series, (outcomes, max_formations)) in outcomes.iter().zip(MAX_FORMATIONS).enumerate() {
        let style = format!("fill='{}' stroke='black'", COLOURS[series]);
        let legend_x = LEFT + 120.0 * series as f64;
        svg.rect([legend_x, 16.0], [BOX_WIDTH, 14.0], &style);
        let name = format!("N<tspan font-size='10' dy='3'>max</tspan><tspan dy='-3'> = {max_formations}</tspan>");
        svg.text([legend_x + BOX_WIDTH + 6.0, 28.0], &name, "");
        for (group, outcome) in outcomes.iter().enumerate() {
            let x = centre(group) + (BOX_WIDTH + 5.0) * (series as f64 - (MAX_FORMATIONS.len() - 1) as f64 / 2.0);
            draw_box(&mut svg, x, quartiles(&outcome.best).map(y), &style);
        }
    }
    svg.finish()
}

fn draw_box(svg: &mut Svg, x: f64, [least, lower, median, upper, greatest]: [f64; 5], style: &str) {
    let bar = |y: f64, width: f64| [[x - width / 2.0, y], [x + width / 2.0, y]];
    for line in [[[x, least], [x, greatest]], bar(least, BOX_WIDTH / 2.0), bar(greatest, BOX_WIDTH / 2.0)] {
        svg.line(&line, "stroke='black'");
    }
    svg.rect([x - BOX_WIDTH / 2.0, upper], [BOX_WIDTH, lower - upper], style);
    svg.line(&bar(median, BOX_WIDTH), "stroke='black' stroke-width='2.5'");
}
