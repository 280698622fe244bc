//! What is written, and that nothing is lost when writing fails.

use crate::desk::{Desk, RIDGE, VALLEY, route};

#[test]
fn an_unwritable_path_is_noticed_before_the_input_is_read() {
    let desk = Desk::with(&[]);
    for flag in ["-o nowhere/g.json", "--plot nowhere/g.svg"] {
        desk.run(&format!("solve missing.csv {flag}")).exits(2).says("nowhere/g.");
    }
}

#[test]
fn an_input_is_never_replaced() {
    let desk = Desk::with(&[("r.csv", RIDGE)]);
    desk.run("solve r.csv -o ./r.csv").exits(2).says("already an input");
    assert_eq!(desk.read("r.csv"), RIDGE);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_file_whole_and_shows_the_answer() {
    let desk = Desk::with(&[("g.json", "earlier")]);
    desk.run("generate walk 2000 -o w.terrain").exits(0);
    desk.shell("ulimit -f 4; $RIDGEGUARD solve w.terrain -o g.json").exits(2).says("g.json").says("optimal");
    assert_eq!((desk.read("g.json").as_str(), desk.files()), ("earlier", 2));
}

#[test]
fn a_profile_is_saved_in_metres_and_reads_back() {
    let desk = Desk::with(&[("r.csv", RIDGE)]);
    assert_eq!(
        desk.run("profile r.csv").exits(0).says("in km").out,
        "x,y\n0,40\n1000,10\n2000,90\n3000,20\n4000,35\n"
    );
    desk.run("profile r.csv -o r.terrain").exits(0);
    assert_eq!(desk.run("profile r.terrain").out, desk.run("profile r.csv").out);
}

#[test]
fn names_stay_text_in_every_file() {
    let sites = "name,x\n\"=1+1 <script>&\u{1b}[2J\",111\n";
    let desk = Desk::with(&[("r.gpx", &route(&[&[10, 50, 10]])), ("s.csv", sites)]);
    let run = desk
        .run("solve r.gpx --sites s.csv --observer-height 5 -o g.csv -o g.kml -o g.gpx --plot g.svg")
        .exits(0);
    assert!(!run.says("=1+1").out.contains('\u{1b}'));
    assert!(desk.read("g.csv").contains(",\"'=1+1"));
    for text in ["g.kml", "g.gpx", "g.svg"].map(|name| desk.read(name)) {
        assert!(
            text.contains("&lt;script") && !text.contains("<script") && !text.contains('\u{1b}'),
            "{text}"
        );
    }
}

#[test]
fn a_saved_answer_is_drawn_as_the_fresh_one_was() {
    let desk = Desk::with(&[("v.terrain", VALLEY)]);
    desk.run("solve v.terrain -o g.json --certificate p.txt --plot a.svg --range 2:10 --show-candidates")
        .exits(0);
    desk.run("plot v.terrain g.json --certificate p.txt -o b.svg -o b.png -o b.html --range 2:10 --show-candidates").exits(0);
    assert_eq!(desk.read("a.svg"), desk.read("b.svg"));
    assert!(
        std::fs::read(desk.path("b.png")).unwrap().starts_with(b"\x89PNG")
            && desk.read("b.html").contains("<canvas")
    );
}
