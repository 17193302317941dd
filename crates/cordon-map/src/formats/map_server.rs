//! A map_server YAML file and its image, by the pixel rules of Nav2 from Jazzy 1.3.7 on.

use std::path::Path;

use cordon_core::{GridFrame, Point};
use image::DynamicImage;
use serde::Deserialize;

use super::picture;
use crate::error::{Error, Result, quoted, suggestion};
use crate::limits::POSITIVE;
use crate::map::OccupancyGrid;
use crate::text::{Numbers, Value, beside, read_bytes};

const KEYS: [&str; 7] = ["image", "resolution", "origin", "free_thresh", "occupied_thresh", "negate", "mode"];

#[derive(Deserialize)]
struct GridKeys {
    image: String,
    resolution: f64,
    origin: Numbers<3>,
    free_thresh: f64,
    occupied_thresh: f64,
    negate: Negate,
    mode: Option<PixelMode>,
}

/// A boolean, or an integer that is true unless it is zero.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Negate(bool);

impl TryFrom<String> for Negate {
    type Error = Error;

    fn try_from(word: String) -> Result<Self> {
        let word = Value::Text(word.into());
        word.read::<i64>().map(|number| number != 0).or_else(|_| word.read()).map(Self)
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PixelMode {
    Trinary,
    Scale,
    Raw,
}

pub(super) fn read(document: &Value<'_>, path: &Path) -> Result<OccupancyGrid> {
    // map_server ignores other keys, but one that looks like a missing key is a slip.
    let missing = KEYS.into_iter().filter(|key| !document.has(key));
    let strays = document.entries().iter().map(|(key, _)| key.trim()).filter(|key| !KEYS.contains(key));
    let mut slips =
        strays.filter_map(|key| Some(format!("unknown key {}; {}", quoted(key), suggestion(key, missing.clone())?)));
    let slip = slips.next();
    let keys: GridKeys = document.read().map_err(|error| slip.clone().map_or(error, Error::new))?;
    POSITIVE.check("resolution", keys.resolution)?;
    for (key, value) in [("free_thresh", keys.free_thresh), ("occupied_thresh", keys.occupied_thresh)] {
        if !(0.0..=1.0).contains(&value) && keys.mode != Some(PixelMode::Raw) {
            return Err(Error::at(key, format!("is {value}; give a share from 0 to 1")));
        }
    }

    let image_path = beside(Some(path), &keys.image);
    if !image_path.is_file() {
        return Err(Error::at(
            "image",
            format!("{} is not a file; give its path relative to this file", image_path.display()),
        ));
    }
    let image = read_bytes(&image_path).and_then(picture::decode).map_err(|error| error.in_file(&image_path))?;
    let (width, height) = (image.width() as usize, image.height() as usize);
    let [x, y, yaw_rad] = keys.origin.0;
    let frame = GridFrame { origin: Point::new(x, y), yaw_rad, resolution_m: keys.resolution, width, height };
    let (data, saved_unknown) = occupancy(image, &keys);
    let mut grid = OccupancyGrid::new(frame, data)?;
    let warnings = &mut grid.source.warnings;
    warnings.extend(slip);
    if keys.free_thresh >= keys.occupied_thresh && keys.mode != Some(PixelMode::Raw) {
        warnings
            .push("free_thresh is not below occupied_thresh, so cells between them count as free; swap them?".into());
    }
    if saved_unknown > 0 {
        warnings.push(format!(
            "{saved_unknown} pixels of grey 205, which the map saver writes for unknown, count as free, as they do in \
             Nav2; set `free_thresh: 0.196` if they are unknown"
        ));
    }
    Ok(grid)
}

/// The cells' values from the lowest row up, and how many of the saver's unknown pixels became free.
fn occupancy(image: DynamicImage, keys: &GridKeys) -> (Vec<i8>, usize) {
    const SAVED_UNKNOWN: u8 = 205;
    let values: Vec<i8> = (0..=255).map(|grey| value_of(grey, keys)).collect();
    let width = image.width() as usize;
    let (channels, samples) = match (image.color().has_color(), image.color().has_alpha()) {
        (false, false) => (1, image.into_luma8().into_raw()),
        (false, true) => (2, image.into_luma_alpha8().into_raw()),
        (true, false) => (3, image.into_rgb8().into_raw()),
        (true, true) => (4, image.into_rgba8().into_raw()),
    };
    let mut saved_unknown = 0;
    let pixels = samples.chunks(width * channels).rev().flat_map(|row| row.chunks(channels));
    let data = pixels.map(|pixel| {
        let grey = match *pixel {
            [red, green, blue, ..] => {
                ((306 * u32::from(red) + 601 * u32::from(green) + 117 * u32::from(blue)) / 1024) as u8
            }
            _ => pixel[0],
        };
        let is_see_through = channels % 2 == 0 && pixel[channels - 1] < 255 && keys.mode != Some(PixelMode::Raw);
        let value = if is_see_through { -1 } else { values[usize::from(grey)] };
        saved_unknown += usize::from(grey == SAVED_UNKNOWN && value == 0);
        value
    });
    (data.collect(), saved_unknown)
}

/// In 32-bit floats, as map_server does it, so that a pixel on a threshold falls on the same side.
fn value_of(grey: u8, keys: &GridKeys) -> i8 {
    let (free, occupied) = (keys.free_thresh as f32, keys.occupied_thresh as f32);
    let brightness = f32::from(grey) / 255.0;
    let share = if keys.negate.0 { brightness } else { 1.0 - brightness };
    match keys.mode {
        Some(PixelMode::Raw) if grey <= 100 => grey as i8,
        Some(PixelMode::Raw) => -1,
        _ if share <= free => 0,
        _ if share >= occupied => 100,
        Some(PixelMode::Scale) => ((share - free) / (occupied - free) * 100.0).round() as i8,
        _ => -1,
    }
}
