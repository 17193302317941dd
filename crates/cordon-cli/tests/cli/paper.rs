use crate::harness::*;

/// Checks each seed against min-cut, and returns the median.
fn median_of_paper(desk: &Desk, scenario: &str, min_cut: f64) -> f64 {
    let solve = |seed| number(&desk.json(&format!("solve {scenario} --method paper --seed {seed}"))["guarantee"]);
    let mut guarantees: Vec<f64> = (0..5).map(solve).collect();
    guarantees.sort_by(f64::total_cmp);
    assert!(guarantees[0] >= min_cut, "{guarantees:?} against {min_cut}");
    guarantees[2]
}

#[test]
fn the_study_is_calibrated_to_the_papers_min_cut_figure() {
    let plan = Desk::new().json("solve @config/paper_study.yaml --method min-cut");
    assert_near(&plan["guarantee"], 0.291, 5e-4);
    assert_eq!(list(&plan["formations"]).len(), 4);
}

#[test]
#[ignore = "needs ../shared"]
fn algorithm_1_is_well_above_min_cut_on_the_small_benchmark() {
    let (desk, scenario) = (Desk::new(), "@../shared/bench/small.json");
    let min_cut = number(&desk.json(&format!("solve {scenario} --method min-cut"))["guarantee"]);
    assert!(median_of_paper(&desk, scenario, min_cut) > min_cut + 0.025);
    let set = &desk.json(&format!("solve {scenario} --method paper"))["these_routes_only"];
    assert_eq!((set["source"].as_str(), set["count"].as_u64()), (Some("enumerated"), Some(518)));
}
