//! Sitings that go tile by tile. `verify` reads a small model in one piece, so it is their referee.

use serde_json::{Value, json};

use super::{grid, headline, hills};
use crate::desk::{Desk, each};

const SHORT: &str = "--observer-height 20m --target-height 2m --max-distance 450m";

/// Rolling ground of 48 × 40 cells as `m.asc`, with a lake of voids.
fn rolling() -> Desk {
    let height = |row: i32, column: i32| {
        let (x, y) = (f64::from(column), f64::from(row));
        let metres = 200.0 + 60.0 * ((x / 2.1 + y / 6.0).sin() + (y / 1.7).cos() * (x / 3.7).sin());
        if (row - 20).pow(2) + (column - 23).pow(2) < 12 { "-9999".into() } else { format!("{metres:.0}") }
    };
    let rows =
        (0..40).map(|row| (0..48).map(|column| height(row, column)).collect::<Vec<String>>().join(" "));
    let rows: Vec<String> = rows.collect();
    Desk::with(&[("m.asc", &grid(0, &rows.iter().map(String::as_str).collect::<Vec<_>>()))])
}

/// Returns each tower's cell, and what it sees in all and alone, in the order of the cells.
fn scores(answer: &Value) -> Vec<[u64; 4]> {
    let score =
        |guard: &Value| ["row", "column", "sees", "sees_alone"].map(|field| guard[field].as_u64().unwrap());
    let mut scores: Vec<_> = answer["guards"].as_array().unwrap().iter().map(score).collect();
    scores.sort_unstable();
    scores
}

#[test]
fn tiles_give_a_true_plan_and_a_bound_that_the_checker_proves() {
    let desk = rolling();
    let sites =
        (0..80).map(|at| format!("{},{},{},{}\n", at * 7 % 40, at * 11 % 48, 30 + at % 20, 1 + at % 4));
    desk.write("sites.csv", format!("row,column,height,cost\n{}", sites.collect::<String>()));
    desk.write("old.csv", "row,column,range\n15,16,600\n30,31,300\n");
    let questions = [
        "",
        "--redundancy 2 --existing old.csv --cost 7",
        "--sites sites.csv --free-cells --cost 2.5",
        "--sites sites.csv --redundancy 2 --skip-unseeable",
        "--max-slope 15 --skip-unseeable",
    ];
    for question in questions {
        let line = format!("site m.asc {SHORT} {question}");
        let tiled = desk.json(&format!("{line} --tile-size 16 -o a.json --certificate p.txt"), 0);
        assert!(tiled["stats"]["tile_visits"].as_u64() >= Some(6), "{question}");
        let check = desk.json("verify a.json --certificate p.txt", 0);
        assert_eq!(scores(&tiled), scores(&check), "{question}");
        for field in ["coverage", "unseen", "unseeable", "cost"] {
            assert_eq!(tiled[field], check[field], "{question}: {field}");
        }
        let so_far = each(&tiled["guards"], "seen_so_far");
        assert_eq!(so_far.as_array().unwrap().last(), Some(&tiled["coverage"]["seen_cells"]), "{question}");
        let [price, bound] =
            if tiled["cost"].is_null() { ["count", "lower_bound"] } else { ["cost", "cost_lower_bound"] };
        let (price, bound) = (tiled[price].as_f64().unwrap(), tiled[bound].as_f64().unwrap());
        assert!(bound <= price && price < 1.5 * bound, "{question}: {price} and {bound}");
    }
}

#[test]
fn cuts_raise_the_bound_of_tiles_and_are_not_taken_on_trust() {
    let desk = rolling();
    let line = format!("site m.asc {SHORT} --tile-size 24 --checkpoint c.json");
    let bound = |flags: &str| desk.json(&format!("{line} {flags}"), 0)["lower_bound"].as_u64().unwrap();
    let first = bound("--certificate p.txt -o a.json");
    assert!(desk.read("p.txt").contains("cut "));
    desk.run("verify a.json --certificate p.txt").exits(0);
    let (saved, count) = (desk.read("c.json"), desk.json("verify c.json", 0)["count"].as_u64().unwrap());
    assert_eq!(bound(""), first);

    let forge = |edit: &dyn Fn(&mut Value)| {
        let mut forged: Value = serde_json::from_str(&saved).unwrap();
        forged["cuts"].as_array_mut().unwrap().iter_mut().for_each(edit);
        desk.write("c.json", forged.to_string());
    };
    for weight in [0.0, 0.3, 1e30] {
        forge(&|list| list["cuts"].as_array_mut().unwrap().iter_mut().for_each(|cut| cut[1] = json!(weight)));
        assert!(bound("") < first && first <= count, "{weight}");
    }
    for (field, value) in [("cuts", json!([[[0, 1, 100_000], 1]])), ("cells", json!([[0, 48]]))] {
        forge(&|list| list[field] = value.clone());
        desk.run(&line).exits(2).says("c.json: it has a cut that is outside the DEM, or is damaged");
    }

    // Further passes go on from the cuts, whether they are shifted or not.
    desk.write("c.json", &saved);
    assert!(bound("--time-limit 2 --certificate p.txt -o a.json") >= first);
    desk.run("verify a.json --certificate p.txt").exits(0);
}

#[test]
fn the_plan_is_the_same_on_any_number_of_threads_and_draws_as_any_other() {
    let desk = rolling();
    let line = format!("site m.asc {SHORT} --tile-size 14");
    let one = desk.json(&format!("{line} --threads 1 -o seen.tif --plot map.svg"), 0);
    let three = desk.json(&format!("{line} --threads 3"), 0);
    assert_eq!((&one["guards"], headline(&one)), (&three["guards"], headline(&three)));
    assert!(desk.read("map.svg").contains(&format!("{} towers see all", one["count"])));
}

#[test]
fn cells_that_no_site_sees_make_it_infeasible_as_in_one_piece() {
    let desk = rolling();
    desk.write("sites.csv", "row,column\n3,3\n30,40\n");
    let line = format!("site m.asc {SHORT} --sites sites.csv");
    let (whole, tiled) =
        (desk.json(&line, 1), desk.json(&format!("{line} --tile-size 16 --certificate p.txt"), 1));
    assert_eq!((headline(&whole), &whole["unseeable"]), (headline(&tiled), &tiled["unseeable"]));
    assert_eq!(tiled["proved_infeasible"], true);
}

#[test]
fn a_run_resumes_from_its_checkpoint_to_the_plan_of_an_unbroken_one() {
    let desk = rolling();
    let line = format!("site m.asc {SHORT} --tile-size 16");
    let first = desk.json(&format!("{line} --checkpoint c.json --time-limit 0"), 0);
    assert_eq!(first["stopped"], "time_limit");
    assert_eq!(desk.json("verify c.json", 0)["count"], first["count"]);
    let (resumed, unbroken) = (desk.json(&format!("{line} --checkpoint c.json"), 0), desk.json(&line, 0));
    assert_eq!((&resumed["guards"], headline(&resumed)), (&unbroken["guards"], headline(&unbroken)));
    assert!(resumed["count"].as_u64() < first["count"].as_u64());
    assert!(resumed["stats"]["first_plan_seconds"].is_null());

    let saved = desk.read("c.json");
    desk.run(&format!("{line} --checkpoint c.json --redundancy 2"))
        .exits(2)
        .says("c.json: it was made for another");
    desk.run(&format!("{line} --checkpoint m.asc")).exits(2).says("already an input");
    desk.run(&format!("{line} --checkpoint d.json --share 50%"))
        .exits(2)
        .says("cannot be combined with --share");
    desk.run(&format!("{line} --scheduler tcp://127.0.0.1:1")).exits(2).says("the Python package");
    assert_eq!(desk.read("c.json"), saved);

    // Neither the weights nor the towers of a checkpoint are taken on trust.
    let mut forged: Value = serde_json::from_str(&saved).unwrap();
    forged["weights"].as_array_mut().unwrap().iter_mut().for_each(|weight| weight[2] = json!(1));
    desk.write("c.json", forged.to_string());
    let bound = desk.json(&format!("{line} --checkpoint c.json"), 0)["lower_bound"].as_u64();
    assert!(bound <= unbroken["lower_bound"].as_u64());
    forged["guards"].as_array_mut().unwrap().pop();
    desk.write("c.json", forged.to_string());
    desk.run(&format!("{line} --checkpoint c.json")).exits(2).says("c.json: its plan does not fit this DEM");
    desk.write("c.json", &saved[..saved.len() / 2]);
    desk.run(&format!("{line} --checkpoint c.json")).exits(2).says("c.json: it is no checkpoint");
}

#[test]
fn a_model_that_cannot_be_held_is_sited_and_checked_but_not_drawn() {
    let desk = hills();
    // The road, and one void far from it, span 28 million cells.
    desk.write("far.csv", "row,column\n7300,8300\n");
    let line =
        "site huge.vrt --route hills-road.gpx --targets far.csv --observer-height 15m --max-distance 3km";
    desk.run(&format!("{line} --plot map.png")).exits(2).says("too many for a map");
    let answer = desk.json(&format!("{line} -o a.json -o a.kml -o a.csv"), 0);
    assert!(answer["stats"]["tile_visits"].as_u64() < Some(20), "tiles without targets are passed over");
    assert_eq!(scores(&desk.json("verify a.json", 0)), scores(&answer));
    desk.run("verify a.json --max-distance 500m").exits(1).says("unseen");
    desk.run("verify hills.tif a.kml --route hills-road.gpx --max-distance 3km").exits(0);
}
