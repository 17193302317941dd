//! What every command says of a plan that may be worth less than its figure.

use serde_json::json;

use crate::harness::*;

/// Two rooms with two doors, of which the lower was not scanned, and a speck in the open.
fn half_mapped() -> Desk {
    let desk = Desk::with_site(&json!({
        "map": "floor.yaml", "starts": [[1, 4]], "goals": [[11, 4]], "defenders": 1, "lattice_pitch_m": 0.5,
        "sensor": {"model": "gaussian", "rate_hz": 0.5, "sigma_m": 1, "range_m": 3}, "intruder": {"speed_mps": 1},
    }));
    desk.write_floor([12, 8], 0.196, |x, y| match (x, y) {
        (5.0..7.0, 1.0..2.0) | (3.0..3.1, 3.0..3.1) => UNKNOWN,
        (5.0..7.0, ..6.0 | 7.0..) => WALL,
        _ => FREE,
    });
    desk
}

#[test]
fn a_door_that_was_not_scanned_is_named_and_marked() {
    let desk = half_mapped();
    let words = ["rests on unknown cells", "at (6.95, 1."];
    let said = desk.run("solve site.json --out plan.json --report plan.html");
    assert_says(&said.err, &words);
    assert_says(&said.out, &["Unknown patches in the open are floor", "reach a wall or the map's edge are closed"]);
    assert_says(desk.read_json("plan.json")["warnings"][0].as_str().unwrap(), &words);
    assert_says(&desk.run("evaluate site.json plan.json --speed-factor 2 --report again.html").err, &words);
    for report in ["plan.html", "again.html"] {
        assert_says(
            &desk.read(report),
            &[words[0], r#"id="openings""#, "No wall, yet taken as closed", "Unscanned floor"],
        );
    }
    assert_says(&desk.run("sweep site.json --to 1").err, &["With 1 robot, the guarantee rests on unknown cells"]);
}

#[test]
fn robots_on_one_spot_and_a_guarantee_of_zero_are_explained() {
    let desk = Desk::with_site(&with(lanes(2, 2), json!({"placement": [[100, 0]]})));
    assert_says(&desk.run("solve site.json").err, &["share a spot", "separation_m", "no robot may stand within range"]);
    desk.write("posts.yaml", "formations: [{positions: [[100, 0], [100, 100]]}]");
    assert!(!desk.run("evaluate site.json posts.yaml").err.contains("because"));
}
