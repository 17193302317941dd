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
        ("defenders: 2", "defenders:\u{a0}2\u{a0}# two"),
        ("defenders: 2", "defenders\u{202f}:\u{a0} 2\u{a0}"),
        ("rate_hz: 0.5, ", "rate_hz:\u{a0}0.5,\u{a0}"),
        ("intruder: {speed_mps: 1}", "intruder:\u{a0}\n\u{a0}\u{a0}speed_mps:\u{3000}1"),
        ("starts: [entrée]", "starts:\n\u{a0} -\u{a0}'entrée'"),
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

#[test]
fn a_comment_may_be_in_any_code_page() {
    let (folder, clean) = (Folder::new(), SCENARIO.replace("entrée", "gate").replace("# Entrée côté cour", "@"));
    let load = |from: &str, to: &[u8]| {
        let (before, after) = clean.split_once(from).unwrap();
        let bytes = [before.replace('@', "").as_bytes(), to, after.replace('@', "").as_bytes()].concat();
        Scenario::load(folder.write("scenario", bytes)).map(|scenario| site_of(&scenario).unwrap().game)
    };
    // Windows-1252, Shift JIS with a backslash for a second byte, and GBK.
    for comment in [&b"# l'entr\xe9e \x85 \xc2\x85"[..], b"#\x95\x5c\x8e\xa6", b"# \xc8\xeb\xbf\xda\r"] {
        assert_eq!(load("@", comment), load("@", b""));
        assert_eq!(load("no]\n", &[b"no] ", comment, b"\n"].concat()), load("@", b""));
    }
    assert_fails(load("no]\n", b"'n #\xf8']\n"), &["line 4", "save it as UTF-8"]);
}

#[test]
fn a_no_break_space_within_a_name_or_a_number_stays() {
    let folder = Folder::new();
    folder.write("the\u{a0}site", sample::NETWORK);
    let path = folder.write("scenario", format!("map:\u{a0}the\u{a0}site\nstarts: [1]\ngoals: [c]\n{TEAM}"));
    assert!(Scenario::load(path).unwrap().load_map().is_ok());
    assert_fails(site(&SCENARIO.replace("range_m: 3", "range_m: 3\u{a0}000")), &["range_m", "plain number"]);
}
