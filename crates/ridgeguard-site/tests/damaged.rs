//! Saved sitings, networks and checkpoints in which one value is wrong get an error or a verdict, and never a panic.

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use clap::{Args, Command, FromArgMatches};
use ridgeguard::Options;
use ridgeguard_io::{Frame, ReadOptions, Units};
use ridgeguard_report::{Input, Places};
use ridgeguard_site::radio::{self, Landscape, SavedNetwork};
use ridgeguard_site::{Error, Format, Model, RadioRequest, SiteRequest, Siting, Towers, site, verify};
use serde_json::{Value, json};

const SITES: &str = "x,y,height,range,cost,existing\n250,150,20,900,2,no\n650,250,20,900,1,yes\n";
const TARGETS: &str = "x,y\n50,50\n450,350\n1150,150\n";

/// Three valleys, in 12 by 4 cells of 100 m.
fn model() -> Model {
    let frame = Frame::new(12, 4, [0.0, 100.0, 0.0, 400.0, 0.0, -100.0], None).unwrap();
    Model::from_heights("valleys", frame, (0..48).map(|cell| [0.0, 5.0, 40.0, 5.0][cell % 4])).unwrap()
}

/// Reads flags, in which `@` stands for a folder with the two lists.
fn request<T: Args + FromArgMatches>(flags: &str, folder: &Path) -> T {
    fs::write(folder.join("sites.csv"), SITES).unwrap();
    fs::write(folder.join("targets.csv"), TARGETS).unwrap();
    let words = flags.split_whitespace().map(|word| word.replace('@', &folder.to_string_lossy()));
    let command = T::augment_args(Command::new("test").no_binary_name(true));
    T::from_arg_matches(&command.try_get_matches_from(words).unwrap()).unwrap()
}

/// Lists the JSON pointers of all values in `value`, but of a long list only the first few.
fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => (0..3).map(|index| index.to_string()).zip(items).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, value)| pointers(value, &format!("{at}/{key}")));
    below.chain([at.to_owned()]).collect()
}

fn changed(saved: &Value, pointer: &str, value: Value) -> Vec<u8> {
    let mut saved = saved.clone();
    *saved.pointer_mut(pointer).unwrap() = value;
    serde_json::to_vec_pretty(&saved).unwrap()
}

/// Puts each of some odd values in the place of each value of a file that `open` takes.
fn damage(file: &[u8], open: impl Fn(Vec<u8>) -> Result<(), Error>) {
    open(file.to_vec()).unwrap();
    let saved: Value = serde_json::from_slice(file).unwrap();
    let odd = json!([null, true, "", [], -1, 0, 1e-300, 7, 4294967295u32, u64::MAX, 1e300, -1e300]);
    let mut faults = Vec::new();
    for pointer in pointers(&saved, "").into_iter().filter(|pointer| !pointer.starts_with("/stats")) {
        for value in odd.as_array().unwrap() {
            match catch_unwind(AssertUnwindSafe(|| open(changed(&saved, &pointer, value.clone())))) {
                Err(_) => faults.push(format!("{pointer} = {value}: a panic")),
                Ok(Err(error)) if error.to_string().contains("internal") => {
                    faults.push(format!("{pointer} = {value}: {error}"));
                }
                Ok(_) => {}
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn saved_siting(flags: &str) -> Vec<u8> {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), Vec::new());
    let siting = site(&model(), &request(flags, folder.path()), &Options::default()).unwrap();
    siting.write(Format::Json, &mut file).unwrap();
    file
}

fn check_siting(bytes: Vec<u8>) -> Result<Siting, Error> {
    let towers = Towers::new(Places::Table { name: "plan.json".into(), bytes })?;
    let siting = verify(&model(), &towers, &SiteRequest::default())?;
    assert!(!siting.verdict(Units::Metric).is_empty());
    siting.write(Format::Json, &mut Vec::new()).unwrap();
    Ok(siting)
}

#[test]
fn a_damaged_siting() {
    for flags in [
        "--observer-height 10 --max-distance 500 --share 90%",
        "--observer-height 10 --sites @/sites.csv --targets @/targets.csv --free-cells --cost 3 --within 400",
        "--observer-height 10 --linked --frequency 5GHz --max-hop 900 --hub 50,50 --hub-height 30",
    ] {
        damage(&saved_siting(flags), |bytes| check_siting(bytes).map(drop));
    }
}

#[test]
fn a_saved_question_keeps_to_the_limits_of_the_flags() {
    let file = saved_siting("--observer-height 10 --linked --max-hop 900");
    let saved: Value = serde_json::from_slice(&file).unwrap();
    let lengths = ["sight/observer_height", "sight/target_height", "sight/max_distance"];
    let others = ["within", "cell_size", "radio/max_hop", "share", "max_slope", "cost"];
    for field in lengths.into_iter().chain(others) {
        let error = check_siting(changed(&saved, &format!("/problem/{field}"), json!(-1))).unwrap_err();
        let message = error.to_string();
        assert!(
            message.starts_with("plan.json: invalid value") && message.contains(" at line "),
            "{message}"
        );
    }
}

#[test]
fn a_damaged_network() {
    let table = "distance (m),elevation (m)\n0,0\n200,40\n400,0\n600,40\n800,0\n";
    let profile = Input::from_bytes(table.as_bytes(), "ridges.csv", ReadOptions::default()).unwrap();
    for (ground, flags) in [
        (Landscape::Profile(profile), ""),
        (Landscape::Model(model()), "--nodes @/targets.csv"),
        (Landscape::Model(model()), "--from 50,50 --to 1150,150 --sites @/sites.csv --free-cells --cost 3"),
    ] {
        let (folder, mut file) = (tempfile::tempdir().unwrap(), Vec::new());
        let flags = format!("--observer-height 10 --frequency 5GHz --max-hop 900 {flags}");
        let network = radio::relay(&ground, &request(&flags, folder.path()), &Options::default()).unwrap();
        network.write(Format::Json, &mut file).unwrap();
        damage(&file, |bytes| {
            let saved = SavedNetwork::from_bytes(&bytes, "relays.json")?;
            let check = radio::verify(&ground, &saved, &RadioRequest::default())?;
            assert!(!check.verdict(Units::Metric).is_empty());
            check.write(Format::Json, &mut Vec::new()).unwrap();
            Ok(())
        });
    }
}

#[test]
fn a_damaged_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let flags = "--observer-height 10 --max-distance 100 --tile-size 6 --checkpoint @/so-far.json";
    let (request, path): (SiteRequest, _) =
        (request(flags, folder.path()), folder.path().join("so-far.json"));
    let first = site(&model(), &request, &Options::default()).unwrap();
    let mut options = Options::default();
    options.time_limit = Some(Duration::ZERO);
    damage(&fs::read(&path).unwrap(), |bytes| {
        fs::write(&path, bytes).unwrap();
        let resumed = site(&model(), &request, &options)?;
        // Whatever the weights are, their bound holds.
        assert!(resumed.bounds.unwrap().lower_bound <= first.guards.len());
        Ok(())
    });
}
