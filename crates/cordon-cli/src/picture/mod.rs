//! The SVG picture of a map, with or without a plan. Reports embed it, and `--svg` writes it.

mod basemap;
mod captions;
pub mod chart;
mod defences;
mod features;
mod map_layer;
mod overlay;
mod posts;
mod symbols;
mod view;

use cordon_map::Bounds;
use maud::{Markup, html};

pub use self::basemap::Basemap;
use self::map_layer::MapLayer;
use self::symbols::{End, FAINT_INK, INK, RULE};
pub use self::view::WIDTH;
use self::view::{Viewport, round_number_within};
use crate::results::scene::Scene;
use crate::terminal::equipment::longest_range_m;

const LONGEST_SCALE_BAR: f64 = 160.0;
const LEGEND_COLUMNS: usize = 4;
const LEGEND_ROW: f64 = 24.0;
const HEADLINE: f64 = 40.0;
const SMALL_PRINT: f64 = 17.0;
/// A headline of more letters is set smaller, so that it fits.
const HEADLINE_LETTERS: f64 = 92.0;
/// On a map that spans this many times the sensor's range, footprints are too small to see unless the view closes in.
const TOWN_RANGES: f64 = 30.0;

pub struct Picture<'a> {
    pub basemap: &'a Basemap<'a>,
    scene: Option<&'a Scene<'a>>,
    /// All that there is to see.
    pub whole: Bounds,
    /// The posts with their footprints, if there is a plan.
    pub posts: Option<Bounds>,
    /// What is seen at first.
    pub view: Viewport,
}

impl<'a> Picture<'a> {
    pub fn new(basemap: &'a Basemap<'a>, scene: Option<&'a Scene<'a>>) -> Self {
        let played = scene.map(overlay::bounds);
        let whole = Bounds::of(
            [Some(basemap.layer.bounds()), played].into_iter().flatten().flat_map(|part| [part.min, part.max]),
        );
        let is_town = |scene: &&Scene| {
            matches!(basemap.layer, MapLayer::Roads(..))
                && !scene.posts.is_empty()
                && whole.diagonal_m() > TOWN_RANGES * longest_range_m(scene.game)
        };
        let played = scene.filter(is_town).map(overlay::cordon_bounds).or(played);
        let shown = played.filter(|played| played.diagonal_m() < 0.6 * whole.diagonal_m()).unwrap_or(whole);
        Self {
            basemap,
            scene,
            whole,
            posts: scene.filter(|it| !it.posts.is_empty()).map(overlay::post_bounds),
            view: Viewport::fitting(shown),
        }
    }

    /// The map and its legend.
    pub fn svg(&self) -> Markup {
        self.under(None, &[])
    }

    /// The same under a headline and its small print, for a picture that stands alone.
    pub fn under(&self, headline: Option<&str>, small_print: &[String]) -> Markup {
        let mut legend = self.scene.map(overlay::legend).unwrap_or_default();
        legend.extend(self.basemap.layer.legend().into_iter().map(|(symbol, label)| (symbol, label.into())));
        let top = if headline.is_some() { HEADLINE + SMALL_PRINT * small_print.len() as f64 } else { 0.0 };
        let height = top + self.view.height + 12.0 + LEGEND_ROW * legend.len().div_ceil(LEGEND_COLUMNS) as f64;
        let content = html! {
            @if let Some(headline) = headline {
                @let size = (16.0 * HEADLINE_LETTERS / headline.chars().count() as f64).floor().min(16.0);
                text x="14" y="26" font-size=(size) font-weight="600" { (headline) }
            }
            @for (index, line) in small_print.iter().enumerate() {
                text x="14" y=(HEADLINE + 5.0 + SMALL_PRINT * index as f64) font-size="11" fill=(FAINT_INK) { (line) }
            }
            g transform={ "translate(0 " (top) ")" } {
                (self.map())
                @for (index, (symbol, label)) in legend.iter().enumerate() {
                    @let x = 24.0 + (index % LEGEND_COLUMNS) as f64 * (WIDTH - 20.0) / LEGEND_COLUMNS as f64;
                    @let y = self.view.height + 18.0 + (index / LEGEND_COLUMNS) as f64 * LEGEND_ROW;
                    g transform={ "translate(" (x) " " (y) ")" } { (symbol) text x="18" y="4.5" { (label) } }
                }
            }
        };
        symbols::canvas("map", headline.unwrap_or("Map"), WIDTH, height, &content)
    }

    fn map(&self) -> Markup {
        let (layer, height) = (&self.basemap.layer, self.view.height);
        html! {
            clipPath #frame { rect width=(WIDTH) height=(height) {} }
            g #viewport clip-path="url(#frame)" {
                rect width=(WIDTH) height=(height) fill=(layer.surround()) {}
                g #world {
                    // The starts may be most of the map, whose colours they must not change.
                    @if let (Some(scene), MapLayer::Roads(..)) = (self.scene, layer) { (overlay::patches(scene, End::Start, &self.view)) }
                    // Round ends would cost a city a quarter of its drawing time.
                    g #ground stroke-linecap="butt" stroke-linejoin="bevel" { (layer.draw(&self.view)) }
                    @if let Some(scene) = self.scene { (overlay::draw(scene, layer, &self.view)) }
                }
                (self.scale_bar())
                @if let Some(attribution) = &self.basemap.attribution {
                    g #attribution font-size="12" text-anchor="end" fill=(FAINT_INK) {
                        (symbols::haloed_text(WIDTH - 8.0, height - 9.0, attribution))
                    }
                }
            }
            rect x="0.5" y="0.5" width=(WIDTH - 1.0) height=(height - 1.0) fill="none" stroke=(RULE) {}
        }
    }

    fn scale_bar(&self) -> Markup {
        let metres = round_number_within(LONGEST_SCALE_BAR / self.view.pixels_per_m);
        let label = if metres >= 1000.0 { format!("{} km", metres / 1000.0) } else { format!("{metres} m") };
        let bar = format!("M0 -5V0H{:.2}V-5", metres * self.view.pixels_per_m);
        html! {
            g #scale-bar transform={ "translate(14 " (self.view.height - 12.0) ")" } font-size="12"
                data-longest=(LONGEST_SCALE_BAR) {
                path d=(bar) fill="none" stroke="#fff" stroke-width="5" {}
                path d=(bar) fill="none" stroke=(INK) stroke-width="1.6" {}
                (symbols::haloed_text(6.0, -6.0, &label))
            }
        }
    }
}
