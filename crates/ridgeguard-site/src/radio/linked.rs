//! The network of a siting whose towers must be linked.

use ridgeguard::Options;
use ridgeguard_grid::{Observer, Plan, Sight, Survey};
use ridgeguard_radio::grid::{Area, Edge, Linking};
use ridgeguard_text::{counted, some_of};

use super::model::{link_between, longest_hop, stand, station};
use super::{Link, Station};
use crate::Error;
use crate::question::{Radio, Setting};

/// The hops between the towers of a siting, and its hub.
#[derive(Debug, Default)]
pub(crate) struct Links {
    pub links: Vec<Link>,
    pub hub: Option<Station>,
}

/// Finds towers that meet the goal of `setting` and form one network.
pub(crate) fn site(setting: &mut Setting, radio: &Radio, options: &Options) -> Result<(Plan, Links), Error> {
    let mut linking = Linking::default();
    (linking.max_hop, linking.hub) = (longest_hop(&setting.question), hub(setting, radio)?);
    let surface = radio.surface(&setting.ground)?;
    let area = Area::new(&surface, radio.zone.zone()?);
    let linked = area.site(&setting.ground.surface, &setting.problem, &linking, options)?;
    let masts = masts(setting, &linked.plan.survey, linking.hub);
    let links = describe(setting, radio, &masts, &linked.edges);
    Ok((linked.plan, links))
}

/// Finds the hops between the towers of `survey` by the plain check, and adds a fault unless they join all.
pub(crate) fn check(
    setting: &mut Setting,
    radio: &Radio,
    survey: &Survey,
    faults: &mut Vec<String>,
) -> Result<Links, Error> {
    let (hub, surface) = (hub(setting, radio)?, radio.surface(&setting.ground)?);
    let masts = masts(setting, survey, hub);
    let edges = Area::new(&surface, radio.zone.zone()?).span(&masts)?;
    let label = |index: usize| match survey.towers.get(index) {
        Some(_) => format!("tower {}", index + 1),
        None => "the hub".into(),
    };
    faults.extend(apart(masts.len(), edges.iter().map(|edge| edge.ends), label));
    Ok(describe(setting, radio, &masts, &edges))
}

/// Says which of so many masts `hops` leave apart from the largest group, if any.
pub(super) fn apart(
    masts: usize,
    hops: impl Iterator<Item = [usize; 2]>,
    label: impl Fn(usize) -> String,
) -> Option<String> {
    let mut groups: Vec<usize> = (0..masts).collect();
    for hop in hops {
        let [kept, merged] = hop.map(|end| groups[end]);
        groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
    }
    let largest =
        groups.iter().rev().max_by_key(|&group| groups.iter().filter(|&other| other == group).count())?;
    let others: Vec<String> = (0..masts).filter(|&mast| groups[mast] != *largest).map(label).collect();
    (!others.is_empty()).then(|| {
        let parts = counted((0..masts).filter(|&mast| groups[mast] == mast).count(), "network");
        format!("the masts form {parts}, not one; cut off from the largest: {}", some_of(others.into_iter()))
    })
}

fn hub(setting: &mut Setting, radio: &Radio) -> Result<Option<Observer>, Error> {
    radio.hub.as_ref().map(|hub| stand(setting, hub, "the hub")).transpose()
}

/// Returns the towers and then the hub, each with the longest hop for its range.
fn masts(setting: &Setting, survey: &Survey, hub: Option<Observer>) -> Vec<Observer> {
    let for_radio = |tower: Observer| {
        let mut sight = Sight::new(tower.sight.observer_height, 0);
        sight.max_distance = longest_hop(&setting.question);
        Observer::new(tower.cell, sight)
    };
    survey.towers.iter().map(|tower| tower.site.observer).chain(hub).map(for_radio).collect()
}

fn describe(setting: &Setting, radio: &Radio, masts: &[Observer], edges: &[Edge]) -> Links {
    let towers = masts.len() - usize::from(radio.hub.is_some());
    let id = |index: usize| if index < towers { (index + 1).to_string() } else { "hub".into() };
    let hub = radio
        .hub
        .as_ref()
        .map(|hub| Station { id: id(towers), ..station(&setting.ground, hub, &masts[towers]) });
    Links {
        links: edges
            .iter()
            .map(|edge| link_between(&setting.ground, masts, edge.ends, &edge.hop, id))
            .collect(),
        hub,
    }
}
