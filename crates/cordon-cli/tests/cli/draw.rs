use serde_json::json;

use crate::harness::*;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write(
        "plan.yaml",
        "formations:
          - {probability: 0.7, positions: [[1, 2], [3, 4.5]]}
          - {probability: 0, positions: [[9, 9], [9, 9]]}
          - {probability: 0.3, positions: [[5, 6], [7, 8]]}",
    );
    desk
}

#[test]
fn one_draw_is_a_formation_of_the_plan() {
    let drawn = desk().json("draw plan.yaml");
    let choices = [
        json!({"formation": 1, "probability": 0.7, "positions": [[1.0, 2.0], [3.0, 4.5]]}),
        json!({"formation": 3, "probability": 0.3, "positions": [[5.0, 6.0], [7.0, 8.0]]}),
    ];
    assert!(choices.contains(&drawn), "{drawn}");
}

#[test]
fn a_roster_follows_the_mix_and_repeats_as_often_as_chance_has_it() {
    let roster = desk().json("draw plan.yaml --episodes 20000 --seed 1");
    let drawn: Vec<f64> = list(&roster["episodes"]).iter().map(|episode| number(&episode["formation"])).collect();
    let share = |count: usize| json!(count as f64 / 20_000.0);
    assert_near(&share(drawn.iter().filter(|&&number| number == 1.0).count()), 0.7, 0.015);
    assert_near(&share(drawn.windows(2).filter(|pair| pair[0] == pair[1]).count()), 0.7 * 0.7 + 0.3 * 0.3, 0.02);
    assert!(!drawn.contains(&2.0));
}

#[test]
fn only_a_seed_repeats_a_roster_and_it_gets_a_warning() {
    let desk = desk();
    let [a, b, c, d] =
        ["", "", "--seed 3", "--seed 3"].map(|seed| desk.run(&format!("draw plan.yaml --episodes 200 {seed}")));
    assert_ne!(a.out, b.out);
    assert_eq!(c.out, d.out);
    assert_eq!(a.err, "");
    assert_says(&c.err, &["warning", "voids the guarantee"]);
}

#[test]
fn a_roster_is_csv_or_json_by_its_name() {
    let desk = Desk::new();
    desk.write("plan.yaml", "origin: {lat: 60, lon: 25}\nformations: [{positions: [[0, 0]]}]");
    let csv = "episode,formation,robot,x_m,y_m,lat,lon\n1,1,1,0,0,60,25\n2,1,1,0,0,60,25\n";
    assert_eq!(desk.run("draw plan.yaml --episodes 2").out, csv);
    desk.run("draw plan.yaml --episodes 2 --out roster.csv");
    assert_eq!(desk.read("roster.csv"), csv);
    assert_eq!(desk.json("draw plan.yaml --episodes 2 --out roster.json"), desk.read_json("roster.json"));
    desk.refuses("draw plan.yaml --episodes 0", &["--episodes"]);
}
