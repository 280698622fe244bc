//! The interactive page: one file with its style, script and data inside.

pub(crate) mod column;
pub(crate) mod document;
mod part;

use document::{Document, elements};
use part::Part;

use serde_json::json;

use crate::caption::Caption;
use crate::scene::{EARTH_RADIUS, Scene};
use crate::text::escape;
use crate::{Error, caption};

/// The controls that the script copies into each panel.
const EXPLORER: &str = include_str!("page/explorer.html");
/// The scripts with which a side view pans and zooms.
pub(crate) const PANNING: &str = concat!(include_str!("page/input.js"), include_str!("page/panner.js"));
const SCRIPT: &str = concat!(
    include_str!("page/data.js"),
    include_str!("page/sight.js"),
    include_str!("page/profile.js"),
    include_str!("page/strips.js"),
    include_str!("page/plan.js"),
    include_str!("page/columns.js"),
    include_str!("page/explorer.js"),
);
const TRACED_NOTE: &str = "The regions are too large to store here, so the page traces them in floating point: \
    they are drawn, not proved, and the number of guards that see each place is sampled. \
    The count, the bound and the table are the solver's.";

pub(crate) fn page(title: &str, scenes: &[Scene]) -> Result<String, Error> {
    let parts = scenes.iter().map(Part::new).collect::<Result<Vec<_>, _>>()?;
    let sections: String = scenes.iter().zip(&parts).map(|(scene, part)| section(scene, part)).collect();
    let total =
        caption::total(scenes).map_or(String::new(), |total| format!("<p class=\"total\">{total}</p>"));
    let document = Document {
        title: if title.is_empty() { "Guards" } else { title },
        style: "",
        content: &format!("{total}{sections}<template id=\"explorer\">\n{EXPLORER}</template>\n"),
        data: json!({ "earthRadius": EARTH_RADIUS, "parts": parts }),
        script: &[PANNING, SCRIPT].concat(),
    };
    Ok(document.write())
}

fn section(scene: &Scene, part: &Part) -> String {
    let caption = Caption::new(scene.panel);
    let solution = scene.panel.solution;
    let name = scene.name.as_ref().map_or(String::new(), |name| format!("<h2>{}</h2>\n", escape(name)));
    let notes = solution
        .warnings
        .iter()
        .map(String::as_str)
        .chain(part.contradiction)
        .chain((!part.has_regions()).then_some(TRACED_NOTE));
    format!(
        "<section class=\"part\">\n{name}<p class=\"answer {}\"><strong>{}</strong> {}</p>\n\
         <ul class=\"assumptions\" aria-label=\"Assumptions\">{}</ul>\n{}</section>\n",
        solution.status,
        escape(&caption.headline),
        elements("span", caption.verdict.iter().map(String::as_str)),
        elements("li", caption.assumptions.iter().map(String::as_str)),
        elements("aside", notes),
    )
}
