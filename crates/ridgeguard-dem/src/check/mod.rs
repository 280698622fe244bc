//! Checks a saved plan, or the user's own towers.

mod alternatives;
mod plan;

use ridgeguard::Status;
use ridgeguard_planning::audit::{Audit, record};
use ridgeguard_planning::notes::Notes;
use ridgeguard_planning::options::ZoneSpec;
use ridgeguard_planning::{Bounds, Error};
use ridgeguard_terrain::dem::towers::{price_by_sites, with_existing};
use ridgeguard_terrain::dem::{Dem, DemRequest, Instance, SURFACE, SavedPlan, TowerSpec};
use ridgeguard_text::counted;
use serde_json::{Value, json};

pub use self::plan::Towers;
use crate::guard::Guard;
use crate::siting::Siting;
use crate::survey::{Rules, SurveyedGround};
use crate::tiles::TiledInstance;
use crate::{linked, masts, signal};

/// Works out what `towers` see of `dem`, by the fast viewshed and by plain lines of sight, and audits all that a
/// saved plan states. Such a plan brings its question along, and `request` amends that.
///
/// That no better plan exists is checked only [with a certificate](Towers::with_certificate).
pub fn verify(dem: &Dem, towers: &Towers, request: &DemRequest) -> Result<Siting, Error> {
    let (Towers { saved, certificate, .. }, mut notes) = (towers, Notes::default());
    let (question, grid, mut audit) = saved.load(dem, request, ("tower", false), &mut notes)?;
    if certificate.is_some() && question.signal.is_some() {
        return Err(Error::option("certificate", signal::NO_CERTIFICATE));
    }
    let mut towers = towers
        .listed((&question, &grid), request, &mut notes)?
        .map_or_else(|| saved.towers(&question, &grid, &mut audit), Ok)?;
    let has_own_towers = !saved.has_sites_on(&grid);
    if has_own_towers {
        price_by_sites(&question, &mut towers, certificate.is_some());
    }
    // Finding the unseeable cells costs as much as a first plan, so it is done only where they matter.
    let states_unseeable = saved.stated.0["coverage"]["unseeable_cells"].as_u64() > Some(0);
    let has_other_causes = question.objective()?.is_limited() || !question.must_see.is_empty();
    let is_infeasible = audit.claim().status == Some(Status::Infeasible) && !has_other_causes;
    // A search that was stopped early has not found them all, and says nothing of them.
    let is_unfinished = audit.is_same() && !saved.stated.0["stopped"].is_null() && !states_unseeable;
    let rules = Rules {
        is_strict: saved.has_sites_on(&grid) || certificate.is_some(),
        finds_unseeable: question.skip_unseeable && !is_unfinished
            || audit.is_same() && (is_infeasible || states_unseeable),
        keeps_order: audit.is_same(),
        deadline: None,
    };

    let clutter = request.dem.surface.clutter.as_ref();
    // A search that held its ground in one piece is checked so too.
    let was_whole = audit.is_same() && question.objective()?.partial_flag().is_some();
    let mut siting =
        match TiledInstance::for_check(&question, &grid, clutter, &towers)?.filter(|_| !was_whole) {
            Some(tiles) => {
                let found = tiles.survey(towers, None, rules, None, notes)?;
                audit.breaches(found.faults);
                let mut siting = Siting { tiled: Some((tiles, found.towers)), ..Siting::new(found.surveyed) };
                siting.warnings.extend(saved.check_terrain(&mut audit, || siting.outline.checksum()));
                siting
            }
            None => in_one_piece(
                Instance::new(question, grid, clutter, &towers, notes)?,
                towers,
                rules,
                saved,
                &mut audit,
            )?,
        };
    audit.shortfalls(siting.shortfall());
    let found = || masts::findings(siting.outline.question.sight.observer_height);
    audit.check_masts(request.planning.goal.lowest_masts, siting.new_towers(), found, |height| {
        siting.surveyed_ground().and_then(|it| masts::meet_goal_at(&it.instance, &it.survey, height))
    })?;
    siting.masts.clone_from(&audit.claim().masts);
    compare_lists(saved, &siting, &mut audit);

    let mut findings = siting.findings(true);
    let question = &siting.outline.question;
    findings.is_solvable = rules.finds_unseeable
        && !has_other_causes
        && question.radio.is_none()
        && question.tower_types.is_empty()
        && siting.misses_goal_with(|tally| tally.required - tally.unseeable).is_none();
    let proof = certificate.as_ref().map(|certificate| siting.check(certificate)).transpose()?;
    let outcome = audit.finish(&findings, &figures(saved, &siting), proof);
    let has_weights = siting.outline.weights.is_some();
    siting.bounds =
        Bounds::claimed(&outcome.claim).map(|it| it.seeing_at_most(outcome.claim.seen_bound, has_weights));
    (siting.is_claimed, siting.masts) = (outcome.is_claimed, outcome.claim.masts);
    siting.has_own_towers = has_own_towers;
    siting.name_links();
    siting.warnings.extend(signal::cautions(&siting));
    (siting.faults, siting.proved) = (Some(outcome.faults), outcome.proved);
    Ok(siting)
}

fn in_one_piece(
    mut instance: Instance,
    towers: Vec<TowerSpec>,
    rules: Rules,
    saved: &SavedPlan,
    audit: &mut Audit,
) -> Result<Siting, Error> {
    let warning = saved.check_terrain(audit, || Some(instance.checksum()));
    instance.notes.warnings.extend(warning);
    let towers = with_existing(towers, &instance.listed);
    let (towers, sites) = instance.stand_all(towers, rules.is_strict, audit)?;
    let mut ground = SurveyedGround::new(instance, &sites, rules)?;
    let (links, hub) = linked::check(&mut ground.instance, &ground.survey, audit)?;
    let mut guards = ground.guards(&towers);
    let curve = alternatives::check(&mut ground.instance, &ground.survey, &mut guards, saved, audit)?;
    Ok(Siting { links, hub, curve, ..Siting::in_one_piece(guards, ground) })
}

/// Compares the towers, the hub and the gaps that a saved plan lists with those that were found.
fn compare_lists(saved: &SavedPlan, siting: &Siting, audit: &mut Audit) {
    // A checkpoint lists only the sites that it has chosen.
    let is_checkpoint = saved.stated.0["stage"].is_object() && audit.claim().status.is_none();
    if !audit.is_same() || is_checkpoint {
        return;
    }
    for ((stated, found), number) in saved.guards.iter().zip(&siting.guards).zip(1..) {
        // Its runners-up have been compared one by one.
        let found = Guard { runners_up: Vec::new(), ..found.clone() };
        audit.compare(|| format!("tower {number}"), stated, &record(&found, Guard::OPTIONAL));
    }
    for (stated, link) in saved.stated.list("links").iter().zip(&siting.links) {
        let name = |end: usize| saved.guards.get(end).map_or(json!("hub"), |tower| tower["name"].clone());
        let [from, to] = link.ends.map(name);
        let subject = || format!("the hop from {} to {}", link.from, link.to);
        audit.compare(subject, stated, &json!({ "from_name": from, "to_name": to }));
    }
    siting.hub.iter().for_each(|hub| audit.station(&saved.stated.0["hub"], hub));
    let (counts, [unseen, unseeable]) = (&siting.outline.cell_counts, &saved.gaps);
    for (name, stated, found) in
        [("unseen", unseen, &counts.unseen), ("unseeable", unseeable, &counts.unseeable)]
    {
        audit.misstatements(stated.as_ref().filter(|&stated| stated != found).map(|_| {
            format!(
                "the answer's list \"{name}\" is not the {} that the check finds",
                counted(found.len(), "cell")
            )
        }));
    }
}

/// Returns the top-level figures of a checked plan.
fn figures(saved: &SavedPlan, siting: &Siting) -> Value {
    let (outline, stated) = (&siting.outline, &saved.stated.0);
    let mut figures = json!({
        "count": siting.guards.len(), "cost": siting.cost(), "coverage": siting.coverage(), "share": siting.share(),
        "scope": "sites", "site_count": outline.cell_counts.sites, "surface": SURFACE, "units": "m",
        "places": siting.places(), "bearing_step": outline.bearing_step,
        "propagation": outline.question.signal.as_ref().map(ZoneSpec::propagation),
        "shortlisted": outline.is_shortlisted, "margin_foot": outline.margin_foot,
    });
    if outline.question.radio.is_none() {
        (figures["hub"], figures["links"]) = (Value::Null, json!([]));
    }
    // A search in tiles counts only the cells of the tiles that are near a target, so it may have counted fewer.
    if !stated["stats"]["tile_visits"].is_null() && outline.question.targets.is_some() {
        for field in ["/site_count", "/coverage/void_cells"] {
            let (Some(stated), Some(found)) = (stated.pointer(field), figures.pointer_mut(field)) else {
                continue;
            };
            if stated.as_u64() < found.as_u64() || !outline.is_read_in_full() {
                found.clone_from(stated);
            }
        }
    }
    figures
}
