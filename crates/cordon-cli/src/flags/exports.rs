//! The report, the picture and the GeoJSON of a plan, which `solve` and `evaluate` both offer.

use std::path::PathBuf;

use clap::Args;

use crate::files::geojson::feature_collection;
use crate::files::loaded::Loaded;
use crate::files::output::{Output, Outputs};
use crate::picture::{Basemap, Picture};
use crate::report::plan_page;
use crate::results::findings::Findings;
use crate::results::scene::Scene;
use crate::terminal::console::write_json;
use crate::terminal::failure::{Failure, Result};

#[derive(Args)]
pub struct ExportPaths {
    /// Write a report that works offline, with a map to pan and zoom
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// Write a picture of the plan
    #[arg(long, value_name = "SVG")]
    svg: Option<PathBuf>,
    /// Write posts, footprints and routes in longitude and latitude, for a GIS
    #[arg(long, value_name = "GEOJSON")]
    geojson: Option<PathBuf>,
}

pub struct Exports {
    report: Option<Output>,
    svg: Option<Output>,
    geojson: Option<Output>,
}

impl ExportPaths {
    /// Finds out now whether the files can be written later.
    pub fn check(&self, loaded: &Loaded, outputs: &mut Outputs) -> Result<Exports> {
        if self.geojson.is_some() && loaded.site.datum.is_none() {
            let problem = "origin: is missing, and --geojson must know where the map lies on Earth; add \
                           `origin: {lat: .., lon: ..}` for the map's (0, 0), with x east and y north";
            return Err(Failure::in_file(&loaded.path, problem));
        }
        Ok(Exports {
            report: outputs.check(self.report.as_deref())?,
            svg: outputs.check(self.svg.as_deref())?,
            geojson: outputs.check(self.geojson.as_deref())?,
        })
    }
}

impl Exports {
    pub fn has_report(&self) -> bool {
        self.report.is_some()
    }

    pub fn has_any(&self) -> bool {
        self.report.is_some() || self.svg.is_some() || self.geojson.is_some()
    }

    pub fn write(&self, outputs: &mut Outputs, loaded: &Loaded, scene: &Scene, findings: &Findings) -> Result<()> {
        let basemap = Basemap::of_site(&loaded.site);
        if let Some(report) = &self.report {
            outputs.write_text(report, &plan_page(findings, scene, &basemap))?;
        }
        if let Some(svg) = &self.svg {
            let picture = Picture::new(&basemap, Some(scene))
                .under(Some(&findings.headline(scene)), &findings.small_print(scene));
            outputs.write_text(svg, &picture.into_string())?;
        }
        if let (Some(geojson), Some(datum)) = (&self.geojson, basemap.datum) {
            let features = feature_collection(scene, findings, datum, loaded.site.attribution.as_deref());
            outputs.write(geojson, |out| write_json(out, &features))?;
        }
        Ok(())
    }
}
