//! Answers from other programs: counts by brute force, and the masts that SPLAT! asks for.

use serde_json::json;

use super::assert_near;
use crate::desk::{Desk, shared};
use crate::siting::headline;

#[test]
#[ignore = "needs the shared data"]
fn the_profiles_of_the_itu_need_the_known_relays() {
    let masts = [
        "10m",
        "10m --frequency 5.8GHz",
        "10m --frequency 868MHz",
        "30m --frequency 868MHz",
        "5m --frequency 144MHz",
    ];
    for (name, counts) in
        [("itu_p1812_rburg", [3, 6, 22, 4, 462]), ("itu_p452_land_70km", [4, 5, 10, 3, 376])]
    {
        let (desk, path) = (Desk::with(&[]), shared(&format!("real/tables/{name}.csv")));
        for (flags, count) in masts.into_iter().zip(counts) {
            let chain =
                desk.json(&format!("relay {} --observer-height {flags} -o a.json", path.display()), 0);
            assert_eq!(headline(&chain), json!(["optimal", count, count]), "{name} {flags}");
            desk.run("verify a.json").exits(0);
        }
    }
}

#[test]
#[ignore = "needs SPLAT!"]
fn splat_asks_for_the_same_mast() {
    // Level ground in the west, and in the east a flat ridge of 25 m across the links.
    let height =
        |cell: usize| if (595..=605).contains(&(cell / 1201)) && cell % 1201 > 600 { 125i16 } else { 100 };
    let desk = Desk::with(&[("splat.lrp", "15\n0.005\n301\n900\n5\n0\n0.5\n0.9\n")]);
    desk.write(
        "N45E007.hgt",
        (0..1201 * 1201).flat_map(|cell| height(cell).to_be_bytes()).collect::<Vec<u8>>(),
    );
    desk.shell("srtm2sdf -d /dev/null N45E007.hgt").exits(0);
    for (lon, north, megahertz) in
        [(7.25, 45.55, 900), (7.25, 45.64, 900), (7.25, 45.55, 433), (7.75, 45.55, 900), (7.75, 45.6, 5800)]
    {
        // Its longitudes grow westward.
        desk.write("a.qth", format!("a\n45.45\n-{lon}\n30m\n"));
        desk.write("b.qth", format!("b\n{north}\n-{lon}\n2m\n"));
        // On some paths it never ends.
        desk.shell(&format!("timeout 60 splat -t a.qth -r b.qth -metric -m 1.3333 -f {megahertz} -fz 60"))
            .exits(0);
        let report = String::from_utf8_lossy(&std::fs::read(desk.path("a-to-b.txt")).unwrap()).into_owned();
        let (before, _) = report.split_once(" meters AGL\nto clear 60%").unwrap();
        let theirs: f64 = before.rsplit(' ').next().unwrap().parse().unwrap();

        let line = format!(
            "link N45E007.hgt --from 45.45,{lon} --to {north},{lon} --from-height 30m --to-height 2m --frequency {megahertz}MHz"
        );
        // It raises its mast a foot at a time, and takes the nearest cell on a sphere.
        assert_near(&desk.json(&line, 1)["least_masts"]["to"], theirs, 0.31 + 0.01 * theirs);
    }
}
