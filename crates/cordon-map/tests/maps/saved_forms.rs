//! Files as editors and other systems save them give the same result as clean ones.

use cordon_map::{Map, Scenario};

use crate::support::*;

const SCENARIO: &str = "# Entrée côté cour
network: {nodes: {entrée: [0, 0], 7: [50, 0], 1.5: [50, 9], no: [9, 9]}, edges: [[entrée, '7'], [7, 1.5], [1.5, no]]}
starts: [entrée]
goals: ['1.5', no]
defenders: 2
sensor: {model: disk, rate_hz: 0.5, range_m: 3}
intruder: {speed_mps: 1}
placement: anywhere
";

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n{}\u{1a}", text.trim_end()).into_bytes(),
    ]
}

#[test]
fn every_text_format_takes_marks_utf16_and_other_line_ends() {
    let folder = Folder::new();
    folder.write("floor.img", "P2 2 1 255 0 255\n");
    for text in sample::ALL.into_iter().chain([sample::GRID]) {
        let clean = Map::load(folder.write("map", text)).unwrap();
        for bytes in saved_forms(text) {
            assert_eq!(Map::load(folder.write("map", bytes)).unwrap(), clean);
        }
    }
    for bytes in saved_forms(SCENARIO) {
        let scenario = Scenario::load(folder.write("scenario", bytes)).unwrap();
        assert_eq!(site_of(&scenario).unwrap().game, site(SCENARIO).unwrap().game);
    }
}

#[test]
fn values_may_be_spelt_in_other_ways() {
    let clean = site(SCENARIO).unwrap().game;
    for (from, to) in [
        ("disk", "DISK"),
        ("anywhere", "Anywhere"),
        ("starts: [entrée]", "starts: [ENTRÉE]"),
        ("starts: [entrée]", "starts: [entre\u{301}e]"),
        ("[[entrée,", "[[Entre\u{301}e,"),
        ("defenders: 2", "defenders: 2.0"),
        ("0.5", "'0.5'"),
        ("0.5", "5e-1"),
    ] {
        assert_eq!(site(&SCENARIO.replace(from, to)).unwrap().game, clean, "{to}");
    }
    assert_eq!(load(sample::OSM.replace("proposed", "Proposed")).unwrap(), load(sample::OSM).unwrap());
    assert_eq!(load(sample::GEOJSON.replace("LineString", "LINESTRING")).unwrap(), load(sample::GEOJSON).unwrap());
}

#[test]
fn a_legacy_code_page_is_read_only_where_it_is_declared() {
    let latin1 = |text: &str| text.chars().map(|letter| letter as u8).collect::<Vec<_>>();
    assert_eq!(load(latin1(&sample::OSM.replace("UTF-8", "ISO-8859-1"))).unwrap(), load(sample::OSM).unwrap());
    assert_fails(load(latin1(sample::NETWORK)), &["line 1", "save it as UTF-8"]);
}
