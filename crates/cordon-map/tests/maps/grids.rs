//! map_server's files and pixel rules.

use std::io::Cursor;

use cordon_core::Point;
use cordon_map::{Map, OccupancyGrid, Result};
use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::support::sample::GRID;
use crate::support::*;

fn grid(yaml: &str, image: impl AsRef<[u8]>) -> Result<OccupancyGrid> {
    let folder = Folder::new();
    folder.write("floor.img", image);
    let Map::Grid(grid) = Map::load(folder.write("floor", yaml))? else { panic!("not a grid") };
    Ok(grid)
}

fn pgm(greys: &[u8]) -> Vec<u8> {
    [format!("P5\n# a comment\n{} 1\n255\n", greys.len()).as_bytes(), greys].concat()
}

fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn greys_follow_the_mode_and_negate() {
    let image = pgm(&[0, 89, 90, 100, 101, 205, 206, 255]);
    let values = |from: &str, to: &str| grid(&GRID.replace(from, to), &image).unwrap().data().to_vec();
    assert_eq!(values("negate: 0", "negate: false"), [100, 100, -1, -1, -1, -1, 0, 0]);
    assert_eq!(values("negate: 0", "negate: 2"), [0, -1, -1, -1, -1, 100, 100, 100]);
    assert_eq!(values("negate: 0", "negate: 0\nmode: Scale"), [100, 100, 99, 91, 90, 0, 0, 0]);
    assert_eq!(values("negate: 0", "negate: True\nmode: RAW"), [0, 89, 90, 100, -1, -1, -1, -1]);
}

#[test]
fn a_pixel_on_a_threshold_belongs_to_it_and_free_wins() {
    let with = |free: &str, occupied: &str| GRID.replace("0.196", free).replace("0.65", occupied);
    assert_eq!(grid(&with("0", "1"), pgm(&[0, 1, 254, 255])).unwrap().data(), [100, -1, -1, 0]);
    assert_eq!(grid(&with("0.9", "0.1"), pgm(&[0, 128])).unwrap().data(), [100, 0]);
    assert_warns(Map::Grid(grid(&with("0.25", "0.65"), pgm(&[205])).unwrap()).warnings(), "grey 205");
}

#[test]
fn colour_is_weighted_and_transparency_is_unknown() {
    let pixels = [
        [0, 255, 0, 255],
        [255, 0, 0, 255],
        [255, 255, 0, 255],
        [205, 205, 205, 255],
        [0, 0, 0, 0],
        [255, 255, 255, 254],
    ];
    let image = RgbaImage::from_raw(6, 1, pixels.concat()).unwrap();
    assert_eq!(grid(GRID, encoded(image.clone(), ImageFormat::Png)).unwrap().data(), [-1, 100, 0, -1, -1, -1]);
    let opaque = DynamicImage::from(image).into_rgb8();
    assert_eq!(grid(GRID, encoded(opaque, ImageFormat::Bmp)).unwrap().data(), [-1, 100, 0, -1, 100, 0]);
}

#[test]
fn ascii_and_deep_images_are_rescaled_and_rows_flipped() {
    assert_eq!(grid(GRID, "P2\r\n2 2\r\n100\r\n0 50\r\n# note\r\n100 100\r\n").unwrap().data(), [0, 0, 100, -1]);
    assert_eq!(grid(GRID, b"P5 3 1 65535\n\x00\x00\xcd\xcd\xff\xff").unwrap().data(), [100, -1, 0]);
    // As in map_server, half of the maximum is 127.
    for image in ["P2 1 1 100\n50\n", "P2 1 1 1000\n500\n"] {
        assert_eq!(grid(&GRID.replace("0.65", "0.5"), image).unwrap().data(), [100]);
    }
}

#[test]
fn a_rotated_grid_is_turned_about_its_origin_and_warned_about() {
    let turned = grid(&GRID.replace("2.0, 0.0]", "2.0, 1.5707963267948966]"), pgm(&[255; 4])).unwrap();
    assert_near(turned.frame().centre(3, 0).distance(Point::new(-1.25, 3.75)), 0.0, 1e-9);
    assert_warns(Map::Grid(turned).warnings(), "Nav2 ignores it");
}

#[test]
fn bad_grids_name_the_file_and_the_key() {
    let image = pgm(&[0, 255]);
    let broken = |from: &str, to: &str| grid(&GRID.replace(from, to), &image);
    assert_fails(broken("0.5", "0"), &["floor: resolution", "positive"]);
    assert_fails(broken("0.5", "0,5"), &["resolution", "decimal comma"]);
    assert_fails(broken("-1.0", "-1,5"), &["origin", "decimal comma"]);
    assert_fails(broken("-1.0", ".nan"), &["origin[0]", "finite"]);
    assert_fails(broken("resolution", "resolutoin"), &["`resolutoin`", "`resolution`"]);
    assert_fails(broken("negate: 0", "negate: 0\nmode: binary"), &["mode", "trinary"]);
    assert_fails(broken("0.65", "65"), &["occupied_thresh", "0 to 1"]);
    assert_fails(broken("floor.img", "gone.pgm"), &["image", "gone.pgm"]);
    assert_fails(grid(GRID, &image[..image.len() - 1]), &["floor.img", "truncated"]);
    assert_fails(grid(GRID, "P5 60000 60000 255\n"), &["floor.img", "limit", "cells"]);
    assert_fails(load(&image), &["is an image", "YAML"]);
    let frame = *grid(GRID, &image).unwrap().frame();
    assert_fails(OccupancyGrid::new(frame, vec![0]), &["1 values for 2 by 1"]);
}
