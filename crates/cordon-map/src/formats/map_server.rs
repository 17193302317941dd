//! A map_server YAML file and its image, by the pixel rules of Nav2 from Jazzy 1.3.7 on.

use std::path::{Path, PathBuf};

use cordon_core::{GridFrame, Point};
use image::DynamicImage;
use serde::Deserialize;

use super::picture;
use crate::error::{Error, Result, printable, quoted, suggestion};
use crate::limits::{POSITIVE, check_share};
use crate::map::OccupancyGrid;
use crate::remedy::Remedy;
use crate::sketch::ReadOptions;
use crate::text::{Numbers, Value, beside, read_bytes};

const KEYS: [&str; 7] = ["image", "resolution", "origin", "free_thresh", "occupied_thresh", "negate", "mode"];
/// The grey that the map saver writes for unknown, and the highest `free_thresh` in common use that keeps it so.
const SAVED_UNKNOWN: u8 = 205;
const SAVER_FREE_THRESH: f64 = 0.196;

#[derive(Deserialize)]
struct MapKeys {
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

pub(super) fn read(mut document: Value<'_>, path: &Path, options: &ReadOptions) -> Result<OccupancyGrid> {
    let lost_yaw = zero_lost_yaw(&mut document);
    // map_server ignores other keys, but one that looks like a missing key is a slip.
    let missing = KEYS.into_iter().filter(|key| !document.has(key));
    let strays = document.entries().iter().map(|(key, _)| key.trim()).filter(|key| !KEYS.contains(key));
    let mut slips =
        strays.filter_map(|key| Some(format!("unknown key {}; {}", quoted(key), suggestion(key, missing.clone())?)));
    let slip = slips.next();
    let mut keys: MapKeys = document.read().map_err(|error| slip.clone().map_or(error, Error::new))?;
    POSITIVE.check("resolution", keys.resolution)?;
    if keys.mode != Some(PixelMode::Raw) {
        check_share("free_thresh", keys.free_thresh)?;
        check_share("occupied_thresh", keys.occupied_thresh)?;
    }

    let own_free_thresh = keys.free_thresh;
    keys.free_thresh = options.grid.free_thresh.unwrap_or(own_free_thresh);

    let (image_path, moved_image) = find_image(path, &keys.image)?;
    let image = read_bytes(&image_path).and_then(picture::decode).map_err(|error| error.in_file(&image_path))?;
    let (width, height) = (image.width() as usize, image.height() as usize);
    let [x, y, yaw_rad] = keys.origin.0;
    let frame = GridFrame { origin: Point::new(x, y), yaw_rad, resolution_m: keys.resolution, width, height };
    let (data, saved_unknown) = occupancy(image, &keys);
    let mut grid = OccupancyGrid::new(frame, data)?;
    grid.file_warnings = [slip, lost_yaw, moved_image].into_iter().flatten().collect();
    let is_beside_other_floor =
        saved_unknown > 0 && grid.data().iter().filter(|&&value| value == 0).count() > saved_unknown;
    let source = &mut grid.source;
    source.warnings.extend(grid.file_warnings.iter().cloned());
    if keys.free_thresh >= keys.occupied_thresh && keys.mode != Some(PixelMode::Raw) {
        let problem = "free_thresh is not below occupied_thresh, so cells between them count as free; swap them?";
        source.warnings.push(problem.into());
    }
    if saved_unknown > 0 {
        source.warnings.push(format!(
            "{saved_unknown} pixels of grey 205, which the map saver writes for unknown, count as free, as they do in \
             Nav2; set `free_thresh: {SAVER_FREE_THRESH}` if they are unknown"
        ));
        source.remedies.extend(is_beside_other_floor.then(|| Remedy::free_thresh(SAVER_FREE_THRESH)));
    } else if keys.free_thresh < own_free_thresh {
        source.warnings.push(format!(
            "grid.free_thresh: Nav2 goes by the map's own {own_free_thresh}, and may drive through space that is unknown \
             here; write `free_thresh: {}` into the map's file too",
            keys.free_thresh
        ));
    }
    Ok(grid)
}

/// The map saver of ROS 1 writes a yaw of `-nan` for a map whose orientation was never set.
fn zero_lost_yaw(document: &mut Value<'_>) -> Option<String> {
    let Value::List(origin) = document.get_mut("origin")? else { return None };
    let yaw = origin.get_mut(2).filter(|yaw| yaw.word().is_some_and(|word| word.to_lowercase().contains("nan")))?;
    *yaw = Value::Float(0.0);
    Some("the origin's yaw is not a number, and is taken as 0; write 0 there, since Nav2 needs a number".into())
}

/// The image's path, and a warning if that is not the one given. Savers write the path that it had on the robot.
fn find_image(map_path: &Path, given: &str) -> Result<(PathBuf, Option<String>)> {
    let (as_given, name) = (beside(Some(map_path), given), given.rsplit(['/', '\\']).next().unwrap_or_default());
    if as_given.is_file() {
        return Ok((as_given, None));
    }
    let (moved, missing) = (beside(Some(map_path), name), printable(&as_given.to_string_lossy()));
    if !moved.is_file() {
        return Err(Error::at("image", format!("{missing} is not a file; give its path relative to this file")));
    }
    let name = quoted(name);
    Ok((
        moved,
        Some(format!("image: {missing} is not there, so {name} beside this file was read; Nav2 needs the path mended")),
    ))
}

/// The cells' values from the lowest row up, and how many of the saver's unknown pixels became free.
fn occupancy(image: DynamicImage, keys: &MapKeys) -> (Vec<i8>, usize) {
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
fn value_of(grey: u8, keys: &MapKeys) -> i8 {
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
