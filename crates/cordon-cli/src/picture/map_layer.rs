//! The map under a plan: roads or a floor plan.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use cordon_core::{Edge, GridFrame, Network, Point};
use cordon_map::{Bounds, Feature};
use maud::{Markup, html};

use super::view::Viewport;
use super::{features, symbols};

/// Larger floor plans are drawn with several cells to a pixel.
const MOST_PIXELS_A_SIDE: usize = 4096;
/// Above this, roads are hairlines, which are clearer when dense and far quicker to draw.
const MANY_EDGES: usize = 1500;
const TILES_A_SIDE: f64 = 12.0;

/// How a cell is drawn. Where cells share a pixel the greatest shows, so that no wall is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shade {
    Unknown,
    Free,
    /// Unknown, but taken for floor.
    Unscanned,
    Start,
    Goal,
    KeepOut,
    Wall,
}

impl Shade {
    const ALL: [Self; 7] =
        [Self::Unknown, Self::Free, Self::Unscanned, Self::Start, Self::Goal, Self::KeepOut, Self::Wall];

    fn colour(self) -> [u8; 3] {
        match self {
            Self::Unknown => [0xe3, 0xe6, 0xea],
            Self::Free => [0xff, 0xff, 0xff],
            Self::Unscanned => [0xf1, 0xe4, 0xf3],
            Self::Start => [0xfc, 0xec, 0xc4],
            Self::Goal => [0xc2, 0xe8, 0xdc],
            Self::KeepOut => [0xb4, 0xa7, 0x94],
            Self::Wall => [0x2b, 0x33, 0x3f],
        }
    }

    fn css(self) -> String {
        let [red, green, blue] = self.colour();
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn legend(self) -> Option<(Markup, &'static str)> {
        let label = match self {
            Self::Free | Self::Start | Self::Goal => return None,
            Self::Unknown => "Unknown",
            Self::Unscanned => "Unscanned floor",
            Self::KeepOut => "Closed to robots",
            Self::Wall => "Wall or obstacle",
        };
        Some((html! { rect x="-9" y="-6" width="18" height="12" fill=(self.css()) {} }, label))
    }
}

pub enum MapLayer<'a> {
    Roads(&'a Network, &'a [Feature]),
    /// One shade for each cell, row by row from the lowest.
    Floor(GridFrame, Vec<Shade>),
}

impl MapLayer<'_> {
    /// The part worth showing: a floor plan's unknown border is left out.
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Roads(network, features) => {
                let on_roads = network.edges().iter().flat_map(|edge| network.polyline(edge));
                Bounds::of(on_roads.chain(features.iter().flat_map(Feature::points)))
            }
            Self::Floor(frame, shades) => {
                let known_ends = shades.chunks(frame.width).enumerate().flat_map(|(row, shades)| {
                    let is_known = |shade: &Shade| *shade != Shade::Unknown;
                    let ends = [shades.iter().position(is_known), shades.iter().rposition(is_known)];
                    ends.into_iter().flatten().map(move |column| frame.centre(column, row))
                });
                Bounds::of(known_ends)
            }
        }
    }

    /// The colour beyond the map's edge.
    pub fn surround(&self) -> String {
        if matches!(self, Self::Floor(..)) { Shade::Unknown.css() } else { Shade::Free.css() }
    }

    /// The width of a line that lies on one of the network's edges.
    pub fn line_width(&self) -> f64 {
        match self {
            Self::Roads(network, _) if network.edges().len() <= MANY_EDGES => 1.8,
            _ => 0.8,
        }
    }

    pub fn draw(&self, view: &Viewport) -> Markup {
        match self {
            Self::Roads(network, features) => {
                let tiles = |is_covered: bool| {
                    tiles(network, network.edges().iter().filter(|it| (it.level < 0) == is_covered), view)
                };
                html! {
                    @if !features.is_empty() { (features::draw(features, view)) }
                    @for tile in tiles(true) { (symbols::covered_road(&tile, self.line_width())) }
                    @for tile in tiles(false) { (symbols::road(&tile, self.line_width())) }
                }
            }
            Self::Floor(frame, shades) => floor(frame, shades, view),
        }
    }

    pub fn legend(&self) -> Vec<(Markup, &'static str)> {
        match self {
            Self::Roads(network, features) => {
                let has = |is_covered: bool| network.edges().iter().any(|edge| (edge.level < 0) == is_covered);
                let open = has(false).then(|| (symbols::road("M-11 0h22", 1.8), "Road"));
                let covered = has(true).then(|| (symbols::covered_road("M-11 0h22", 1.8), "Tunnel or way indoors"));
                open.into_iter().chain(covered).chain(features::legend(features)).collect()
            }
            Self::Floor(_, shades) => {
                Shade::ALL.into_iter().rev().filter(|shade| shades.contains(shade)).filter_map(Shade::legend).collect()
            }
        }
    }
}

/// Path data for `edges`, split by area so that a browser can skip what is out of sight.
pub fn tiles<'a>(network: &Network, edges: impl IntoIterator<Item = &'a Edge>, view: &Viewport) -> Vec<String> {
    let bounds = Bounds::of(network.nodes().iter().copied());
    let tile_m = bounds.diagonal_m() / TILES_A_SIDE;
    let mut tiles: BTreeMap<_, Vec<&Edge>> = BTreeMap::new();
    for edge in edges {
        let Point { x, y } = (network.nodes()[edge.from] - bounds.min) * (1.0 / tile_m);
        tiles.entry((x as u32, y as u32)).or_default().push(edge);
    }
    tiles.into_values().map(|edges| view.path(edges.into_iter().map(|edge| network.polyline(edge)))).collect()
}

fn floor(frame: &GridFrame, shades: &[Shade], view: &Viewport) -> Markup {
    let cells_a_pixel = frame.width.max(frame.height).div_ceil(MOST_PIXELS_A_SIDE);
    let (width, height) = (frame.width.div_ceil(cells_a_pixel), frame.height.div_ceil(cells_a_pixel));
    let mut pixels = vec![0; width * height];
    for (row, shades) in shades.chunks(frame.width).enumerate() {
        for (column, &shade) in shades.iter().enumerate() {
            let pixel = &mut pixels[row / cells_a_pixel * width + column / cells_a_pixel];
            *pixel = (shade as u8).max(*pixel);
        }
    }
    // The image's first row is the grid's lowest, and this matrix both flips and turns it.
    let corner = |x: usize, y: usize| view.pixel(frame.to_map(Point::new(x as f64, y as f64)));
    let origin = corner(0, 0);
    let (along, up) = (corner(cells_a_pixel, 0) - origin, corner(0, cells_a_pixel) - origin);
    let matrix = format!("matrix({} {} {} {} {} {})", along.x, along.y, up.x, up.y, origin.x, origin.y);
    let pixel_size = along.distance(Point::default());
    // Encoding into memory fails only for an image of no pixels, and then there is nothing to show.
    let image = BASE64_STANDARD.encode(indexed_png(width, height, &pixels).unwrap_or_default());
    html! {
        image #floor width=(width) height=(height) transform=(matrix) data-pixel-size=(pixel_size)
            image-rendering=[(pixel_size > 2.0).then_some("optimizeSpeed")]
            href={ "data:image/png;base64," (image) } {}
    }
}

fn indexed_png(width: usize, height: usize, pixels: &[u8]) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Shade::ALL.map(Shade::colour).concat());
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}
