//! The sampling density for four routes with the paper's weights, over junctions and along whole routes.

use cordon_core::paper::{PaperSettings, SampleOver, SamplingDensity};
use cordon_core::{Game, Point, Result, Route, Solver};

use crate::svg::Svg;

const WEIGHTS: [f64; 4] = [0.2, 0.8, 0.6, 0.1];

/// A panel's width and the height of the heading above it, in pixels.
const PANEL: usize = 440;
const HEADING: f64 = 30.0;

const SHADES: [&str; 8] = ["#fff7d6", "#feeaa5", "#fed36f", "#feb03e", "#f78a22", "#e2650f", "#bd4403", "#8c2d04"];

/// Takes metres to a panel's pixels.
struct View {
    top_left: Point,
    pixels_per_m: f64,
    height: usize,
    left: f64,
}

impl View {
    fn new(game: &Game, left: f64) -> Self {
        let span = |axis: fn(&Point) -> f64| {
            let values = game.network.nodes().iter().map(axis);
            let margin = 0.6 * game.sensor.reach_m();
            (values.clone().fold(f64::MAX, f64::min) - margin, values.fold(f64::MIN, f64::max) + margin)
        };
        let ((west, east), (south, north)) = (span(|node| node.x), span(|node| node.y));
        let pixels_per_m = PANEL as f64 / (east - west).max(north - south);
        Self {
            top_left: Point::new(west, north),
            pixels_per_m,
            height: ((north - south) * pixels_per_m) as usize,
            left,
        }
    }

    fn pixel(&self, point: Point) -> [f64; 2] {
        let offset = (point - self.top_left) * self.pixels_per_m;
        [self.left + offset.x, HEADING - offset.y]
    }

    fn point(&self, column: usize, row: usize) -> Point {
        self.top_left + Point::new(column as f64 + 0.5, -(row as f64 + 0.5)) * (1.0 / self.pixels_per_m)
    }
}

pub fn draw(solver: &Solver, settings: &PaperSettings, all_routes: &[Route]) -> Result<String> {
    let game = solver.game();
    let routes = crossing_routes(game, all_routes);
    let bottom = HEADING + View::new(game, 0.0).height as f64;
    let mut svg = Svg::new(2.0 * PANEL as f64, bottom + 30.0, "The density from which formations are sampled");
    let panels = [(SampleOver::Junctions, "sample_over: junctions"), (SampleOver::Routes, "sample_over: routes")];
    for (panel, (sample_over, heading)) in panels.into_iter().enumerate() {
        let view = View::new(game, (panel * PANEL) as f64);
        let mut settings = settings.clone();
        settings.sample_over = sample_over;
        shade(&mut svg, &view, &SamplingDensity::new(solver, &routes, &WEIGHTS[..routes.len()], &settings)?);
        draw_network(&mut svg, &view, game, &routes);
        svg.text([view.left + PANEL as f64 / 2.0, 20.0], heading, "text-anchor='middle' font-weight='bold'");
    }
    let key = "Circles are starts and squares goals. Darker is likelier, in equal steps up to each panel's peak.";
    svg.text([PANEL as f64, bottom + 18.0], key, "text-anchor='middle'");
    Ok(svg.finish())
}

/// The shortest route from the first start to the second goal, from the second to the first, and so on in pairs.
fn crossing_routes(game: &Game, all_routes: &[Route]) -> Vec<Route> {
    let network = &game.network;
    let length =
        |route: &Route| route.steps.iter().map(|step| network.edge_length_m(&network.edges()[step.edge])).sum::<f64>();
    let shortest = |(index, &start): (usize, &usize)| {
        let goal = game.goals.get(index ^ 1).copied();
        let between = all_routes.iter().filter(|route| route.start == start && network.route_end(route) == goal);
        between.min_by(|a, b| length(a).total_cmp(&length(b))).cloned()
    };
    game.starts.iter().enumerate().filter_map(shortest).take(WEIGHTS.len()).collect()
}

/// Each shade is one path of the runs of pixels that reach its level.
fn shade(svg: &mut Svg, view: &View, density: &SamplingDensity) {
    let rows: Vec<Vec<f64>> =
        (0..view.height).map(|row| (0..PANEL).map(|column| density.at(view.point(column, row))).collect()).collect();
    let peak = rows.iter().flatten().copied().fold(0.0, f64::max);
    for (level, colour) in SHADES.iter().enumerate() {
        let reaches = |value: &f64| *value >= peak * (level as f64 + 0.5) / SHADES.len() as f64;
        let mut data = String::new();
        for (row, values) in rows.iter().enumerate() {
            let mut x = view.left;
            for run in values.chunk_by(|a, b| reaches(a) == reaches(b)) {
                if reaches(&run[0]) {
                    data += &format!("M{x} {}h{}", HEADING + row as f64 + 0.5, run.len());
                }
                x += run.len() as f64;
            }
        }
        svg.path(&data, &format!("stroke='{colour}' stroke-width='1.4'"));
    }
}

fn draw_network(svg: &mut Svg, view: &View, game: &Game, routes: &[Route]) {
    let network = &game.network;
    let pixels = |points: Vec<Point>| points.into_iter().map(|point| view.pixel(point)).collect::<Vec<_>>();
    for edge in network.edges() {
        svg.line(&pixels(network.polyline(edge).collect()), "stroke='#b8b8b8'");
    }
    for (route, weight) in routes.iter().zip(WEIGHTS) {
        let line = pixels(network.route_points(route));
        svg.line(&line, &format!("stroke='#003c64' stroke-width='{:.1}' stroke-linejoin='round'", 0.8 + 2.0 * weight));
        svg.text([line[0][0], line[0][1] - 10.0], &format!("w = {weight}"), "text-anchor='middle' font-size='12'");
    }
    for &start in &game.starts {
        svg.circle(view.pixel(network.nodes()[start]), 4.0, "fill='white' stroke='black'");
    }
    for &goal in &game.goals {
        let [x, y] = view.pixel(network.nodes()[goal]);
        svg.rect([x - 3.5, y - 3.5], [7.0, 7.0], "fill='black'");
    }
}
