use std::fs;

use crate::harness::*;

#[test]
fn an_output_that_cannot_be_written_is_found_before_anything_is() {
    let desk = Desk::with_site(&lanes(2, 1));
    desk.write("plan.json", "the last good plan");
    fs::create_dir(desk.path("folder")).unwrap();
    for (report, problem) in [
        ("absent/report.html", "folder does not exist"),
        ("folder", "is a folder"),
        ("-", "standard output"),
        ("site.json/report.html", "cannot be written"),
        ("folder/../site.json", "already an input or output"),
        ("./plan.json", "already an input or output"),
    ] {
        desk.refuses(&format!("solve site.json --out plan.json --report {report}"), &[report, problem]);
    }
    assert_eq!(desk.read("plan.json"), "the last good plan");
    assert_eq!(desk.read_json("site.json"), lanes(2, 1));
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 3);
}

#[test]
fn no_output_replaces_the_map() {
    let desk = Desk::new();
    desk.write("map.yaml", "nodes: {a: [0, 0], b: [50, 0]}\nedges: [[a, b]]");
    desk.run("init map.yaml");
    for command in ["init map.yaml --force --out", "solve scenario.yaml --out", "inspect scenario.yaml --svg"] {
        desk.refuses(&format!("{command} map.yaml"), &["map.yaml", "already an input"]);
    }
}

#[test]
fn a_closed_pipe_is_no_failure_and_loses_no_file() {
    let desk = Desk::with_site(&lanes(2, 1));
    for words in [
        "solve site.json --out plan.json",
        "solve site.json --json",
        "evaluate site.json plan.json",
        "draw plan.json --episodes 100000 --seed 1",
        "draw plan.json --episodes 100000 --json",
        "sweep site.json --to 1",
        "inspect site.json",
        "completions bash",
        "schema",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status = desk.command(words).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{words}");
    }
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_to_and_not_replaced() {
    let desk = Desk::with_site(&lanes(2, 1));
    let pipe = desk.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
    let printed = desk.run("solve site.json --out pipe --json").out;
    assert!(!desk.path("pipe").is_file());
    assert_eq!(reader.join().unwrap(), printed);
}
