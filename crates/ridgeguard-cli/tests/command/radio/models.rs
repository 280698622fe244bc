//! Links, chains, networks and linked towers on models.

use serde_json::json;

use super::{ACROSS, CORNERS, METRE_WAVES, assert_near, desk};
use crate::desk::each;
use crate::siting::{grid, headline, hills};

#[test]
fn a_link_on_a_model_minds_the_zone_and_the_clutter() {
    let desk = desk();
    desk.write("flat.asc", grid(0, &["7 7 7 7 7"]));
    desk.write("trees.asc", grid(0, &["0 0 4 0 0"]));
    let line = format!("link flat.asc --from 50,50 --to 450,50 --observer-height 10m {METRE_WAVES}");
    assert_eq!(desk.json(&line, 0)["margin"], 0.0);
    let link = desk.json(&format!("{line} --clutter trees.asc"), 1);
    assert_eq!([&link["margin"], &link["worst"]["x"], &link["least_masts"]["to"]], [-4.0, 250.0, 18.0]);
}

#[test]
fn a_link_reads_little_of_a_huge_model_and_agrees_with_the_draped_line() {
    let desk = hills();
    let small = desk.json(&format!("link {CORNERS}"), 1);
    assert_near(
        &desk.json(&format!("link {}", CORNERS.replace("hills.tif", "huge.vrt")), 1)["margin"],
        small["margin"].as_f64().unwrap(),
        1e-3,
    );
    assert_eq!(desk.json(&format!("link --dem {CORNERS}"), 1)["margin"], small["margin"]);
    let draped = desk.json(&format!("link {CORNERS} --step 10m"), 1);
    assert_eq!([&small["on"], &draped["on"]], ["model", "profile"]);
    assert_near(&draped["margin"], small["margin"].as_f64().unwrap(), 10.0);
}

#[test]
fn relays_stand_on_allowed_cells_and_may_go_round() {
    let desk = desk();
    let chain = desk.json(&format!("relay {ACROSS}"), 0);
    assert_eq!(
        (headline(&chain), each(&chain["guards"], "column")),
        (json!(["optimal", 2, 2]), json!([2, 6]))
    );
    assert_eq!(desk.json(&format!("relay {ACROSS} --max-hop 200m"), 0)["count"], 3);

    desk.write("no.asc", grid(0, &["0 0 0 0 0 0 1 0 0"]));
    let broken = desk.json(&format!("relay {ACROSS} --forbidden no.asc"), 1);
    assert_eq!(
        (headline(&broken), broken["breaks"].as_array().unwrap().len()),
        (json!(["infeasible", 0, 0]), 1)
    );
    desk.write("old.csv", "row,column,height,name\n0,6,9,Old\n");
    let chain = desk.json(&format!("relay {ACROSS} --forbidden no.asc --existing old.csv --cost 2.5"), 0);
    assert_eq!((each(&chain["guards"], "existing"), &chain["cost"]), (json!([false, true]), &json!(2.5)));

    desk.write("wall.asc", grid(0, &["0 0 0 0 0", "0 0 0 0 0", "0 0 90 0 0"]));
    desk.write("top.asc", grid(0, &["1 1 1 1 1", "0 0 0 0 0", "0 0 0 0 0"]));
    let round =
        desk.json("relay wall.asc --from 50,50 --to 450,50 --observer-height 5m --allowed top.asc", 0);
    assert_eq!(each(&round["guards"], "row"), json!([0]));
}

#[test]
fn nodes_are_joined_and_those_that_see_each_other_are_listed() {
    let desk = desk();
    desk.write("nodes.csv", "name,x,y\nWest,50,50\nMill,150,50\nMiddle,450,50\nEast,850,50\n");
    let line = "relay m.asc --nodes nodes.csv --observer-height 5m";
    let network = desk.json(line, 0);
    assert_eq!(
        (headline(&network), network["links"].as_array().unwrap().len()),
        (json!(["optimal", 2, 2]), 5)
    );
    assert_eq!(
        [each(&network["direct"], "from"), each(&network["direct"], "to")],
        [json!(["A"]), json!(["B"])]
    );
    desk.run(line)
        .says("2 relays join all 4 nodes")
        .says("linked without a relay: A \"West\" and B \"Mill\"");
}

#[test]
fn linked_towers_take_relays_which_the_bound_counts() {
    let desk = desk();
    let line = "site m.asc --observer-height 10m --earth flat --linked";
    assert_eq!(headline(&desk.json(line, 0)), json!(["optimal", 2, 2]));
    let plan = desk.json(&format!("{line} --max-hop 200m --hub 50,50 --hub-height 3m"), 0);
    assert_eq!((headline(&plan), plan["links"].as_array().unwrap().len()), (json!(["optimal", 3, 3]), 3));
    // A certificate knows nothing of links, so the answer claims no more than it proves.
    let certified =
        format!("{line} --max-hop 200m --hub 50,50 --hub-height 3m --certificate p.txt -o a.json");
    assert_eq!(headline(&desk.json(&certified, 0)), json!(["feasible", 3, 2]));
    desk.run("verify a.json --certificate p.txt").exits(0);
    assert_eq!((&plan["hub"]["height"], &plan["coverage"]["share"]), (&json!(3.0), &json!(1)));
    desk.write("s.csv", "row,column\n0,2\n0,6\n");
    desk.run(&format!("{line} --max-hop 200m --sites s.csv")).exits(1).says("can be joined into one network");
    // No second tower within a hop of one ridge sees beyond the other.
    for (budget, seen) in [(2, 7), (3, 9)] {
        assert_eq!(
            desk.json(&format!("{line} --max-hop 200m --budget {budget}"), 0)["coverage"]["seen_cells"],
            seen
        );
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let desk = hills();
    let [one, three] =
        [1, 3].map(|threads| desk.json(&format!("relay {CORNERS} --cell-size 200m --threads {threads}"), 0));
    assert_eq!([&one["guards"], &one["status"]], [&three["guards"], &json!("optimal")]);
}
