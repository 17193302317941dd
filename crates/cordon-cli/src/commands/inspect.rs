use std::path::{Path, PathBuf};

use clap::Args;
use cordon_map::{Contents, Format, Map, Scenario, Summary};

use crate::files::output::Outputs;
use crate::picture::{Basemap, Picture};
use crate::report::map_page;
use crate::terminal::console::{self, row};
use crate::terminal::failure::Result;
use crate::terminal::wording::{count, file_name, length, position, rounded};

#[derive(Args)]
pub struct InspectArgs {
    /// A map of any kind, or a scenario, whose map is then read with its settings
    map: PathBuf,
    /// Write a page that shows the map and gives the coordinates under a click
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// Write a picture of the map
    #[arg(long, value_name = "SVG")]
    svg: Option<PathBuf>,
}

impl InspectArgs {
    pub fn run(self, json: bool) -> Result<()> {
        let (map, named_file) = load(&self.map)?;
        let mut outputs = Outputs::besides([self.map.as_path()].into_iter().chain(named_file.as_deref()));
        let (report, svg) = (outputs.check(self.report.as_deref())?, outputs.check(self.svg.as_deref())?);
        let summary = map.summary();
        console::warn_about(&self.map, &summary.warnings);
        let facts = facts(&summary);
        if let Some(report) = &report {
            let page = map_page(&file_name(&self.map), &facts, &summary.warnings, &Basemap::of_map(&map));
            outputs.write_text(report, &page)?;
        }
        if let Some(svg) = &svg {
            outputs.write_text(svg, &Picture::new(&Basemap::of_map(&map), None).svg().into_string())?;
        }
        let lines: Vec<_> = facts.iter().map(|(label, value)| row(label, value)).chain(outputs.summary()).collect();
        console::answer(json, &summary, &lines)
    }
}

/// The map, and its own file if `path` is a scenario that names one.
fn load(path: &Path) -> cordon_map::Result<(Map, Option<PathBuf>)> {
    let as_map = Map::load(path);
    // A scenario with its network inline passes for a map too, but has settings of its own.
    let may_be_scenario = !as_map.as_ref().is_ok_and(|map| map.summary().format != Format::Network);
    match may_be_scenario.then(|| Scenario::load(path)) {
        Some(Ok(scenario)) => Ok((scenario.load_map()?.map_or(as_map, Ok)?, scenario.map_path().map(Path::to_owned))),
        _ => Ok((as_map?, None)),
    }
}

fn facts(summary: &Summary) -> Vec<(&'static str, String)> {
    let mut facts = vec![("Format", summary.format.to_string())];
    match summary.contents {
        Contents::Network {
            length_m,
            nodes,
            edges,
            parts,
            levels,
            buildings,
            walls,
            fences,
            squares,
            grounds,
            waters,
            ..
        } => {
            let on_levels = if levels > 1 { format!(" and on {levels} levels") } else { String::new() };
            let network = format!("{} and {}, in {}", count(nodes, "node"), count(edges, "edge"), count(parts, "part"));
            facts.extend([("Length", length(length_m)), ("Network", network + &on_levels)]);
            let others = [
                (walls, "wall"),
                (fences, "fence"),
                (squares, "square"),
                (grounds, "ground area"),
                (waters, "water area"),
            ];
            let features =
                [(buildings, "building")].into_iter().chain(others.into_iter().filter(|&(number, _)| number > 0));
            facts.push(("Features", features.map(|(number, noun)| count(number, noun)).collect::<Vec<_>>().join(", ")));
        }
        Contents::Grid { width, height, resolution_m, yaw_rad, free, occupied, unknown, .. } => {
            let turn = if yaw_rad == 0.0 { String::new() } else { format!(", turned by {} rad", rounded(yaw_rad, 4)) };
            facts.extend([
                ("Grid", format!("{width} by {height} cells of {} m{turn}", rounded(resolution_m, 6))),
                ("Cells", format!("{free} free, {occupied} occupied, {unknown} unknown")),
            ]);
        }
    }
    facts.push(("Extent", format!("{} to {} m", position(summary.bounds.min), position(summary.bounds.max))));
    facts.extend(summary.origin.map(|origin| ("Origin", format!("{{lat: {}, lon: {}}}", origin.lat, origin.lon))));
    facts.extend(summary.attribution.clone().map(|credit| ("Data", credit)));
    facts
}
