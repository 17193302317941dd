use serde_json::{Value, json};

use crate::harness::*;

fn column(answer: &Value, key: &str) -> Vec<f64> {
    list(&answer["teams"]).iter().map(|team| number(&team[key])).collect()
}

#[test]
fn lanes_rise_by_their_closed_form() {
    let answer = Desk::with_site(&lanes(6, 3)).json("sweep site.json");
    assert_eq!(column(&answer, "defenders"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    for team in list(&answer["teams"]) {
        let value = ONE_PASS * number(&team["defenders"]) / 6.0;
        assert_near(&team["guarantee"], value, 1e-6);
        assert!(number(&team["upper_bound"]) >= value - 1e-9);
    }
}

#[test]
fn the_smallest_team_for_a_target_is_named_and_its_plan_written() {
    // On two lanes 4 robots give 86.5%, and 5 give 90.7%.
    let desk = Desk::with_site(&lanes(2, 1));
    let said = desk.run("sweep site.json --target 0.9 --step 3 --out plan.json --report sweep.html --svg chart.svg");
    for text in [&said.out, &desk.read("sweep.html")] {
        assert_says(text, &["guarantee 90% has 5 robots", "86.46%", "90.74%"]);
    }
    assert_says(&desk.read("chart.svg"), &["5 robots: 90.74%"]);
    let plan = desk.read_json("plan.json");
    assert_eq!(list(&plan["formations"][0]["positions"]).len(), 5);
    assert!(number(&plan["guarantee"]) >= 0.9);
}

#[test]
fn a_sweep_ends_where_the_team_no_longer_fits() {
    let posts = json!({"placement": [[100, 0], [100, 100]], "separation_m": 5});
    let desk = Desk::with_site(&with(lanes(2, 1), posts));
    assert_says(&desk.run("sweep site.json --target 0.9").err, &["no room for 3 robots"]);
    let answer = desk.json("sweep site.json --target 0.9");
    assert_eq!((column(&answer, "defenders"), &answer["smallest_team"]), (vec![1.0, 2.0], &Value::Null));
}

#[test]
fn more_robots_never_show_less_with_any_method() {
    for method in ["auto --to 8", "min-cut --to 8", "paper --to 2"] {
        let answer = Desk::new().json(&format!("sweep @config/roads.yaml --method {method}"));
        let (guarantees, bounds) = (column(&answer, "guarantee"), column(&answer, "upper_bound"));
        assert!(guarantees.is_sorted() && bounds.is_sorted(), "{answer}");
        assert!(guarantees.iter().zip(&bounds).all(|(guarantee, bound)| 0.0 < *guarantee && guarantee <= bound));
    }
}

#[test]
fn a_time_limit_gives_the_rows_so_far() {
    let answer = Desk::new().json("sweep @config/floor.yaml --time-limit 0.001");
    assert_eq!((column(&answer, "defenders"), &answer["stop"]), (vec![1.0], &json!("time_limit")));
}
