//! The static drawing: lays out the captions, profiles, strips and plan views.

pub(crate) mod axes;
pub(crate) mod canvas;
pub(crate) mod labels;
mod legend;
mod plan;
mod profile;
pub(crate) mod scale;
mod strips;
mod watch;

use canvas::{Canvas, Rect, Style};
use legend::Legend;
use profile::Profile;
use ridgeguard::Status;
use watch::Watch;

use crate::caption::Caption;
use crate::scene::Scene;
use crate::sight::Sight;
use crate::text::{length, shorten, wrap};
use crate::{Error, caption, palette};

pub(crate) const WIDTH: f64 = 1000.0;
pub(crate) const MARGIN: f64 = 24.0;
pub(crate) const TEXT_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
const PLAN_WIDTH: f64 = 230.0;
/// The height of a profile that is alone in its figure, and of one among several.
const PROFILE_HEIGHTS: [f64; 2] = [300.0, 190.0];
/// The most intervals that are kept in memory to show who sees what.
const MAX_INTERVALS: usize = 4_000_000;
pub(crate) const JOINT: &str = " · ";

pub(crate) fn draw(title: &str, scenes: &[Scene]) -> Result<String, Error> {
    let mut canvas = Canvas::default();
    let mut y = write_title(&mut canvas, title);
    if let Some(total) = caption::total(scenes) {
        y = paragraph(&mut canvas, total.split(' '), " ", Style { size: 14.0, ..Style::NOTE }, y) + 12.0;
    }
    let mut legend = Legend::default();
    for scene in scenes {
        let sight = Sight::new(scene, scene.window, MAX_INTERVALS)?;
        y = heading(&mut canvas, scene, &sight, y);
        y = panel(&mut canvas, scene, scenes, &sight, &mut legend, y) + 16.0;
    }
    y = legend.draw(&mut canvas, y);
    let headlines = scenes.iter().map(|scene| Caption::new(scene.panel).headline);
    let description: Vec<_> =
        [title.to_owned()].into_iter().chain(headlines).filter(|text| !text.is_empty()).collect();
    Ok(canvas.finish([WIDTH, y.ceil()], &description.join(JOINT)))
}

/// Writes the title, if there is one, and returns where it ends.
pub(crate) fn write_title(canvas: &mut Canvas, title: &str) -> f64 {
    let mut y = MARGIN - 8.0;
    if !title.is_empty() {
        y += 22.0;
        let style = Style { size: 20.0, colour: palette::INK, bold: true, ..Style::NOTE };
        canvas.text([MARGIN, y], &shorten(title, style.effective_size(), TEXT_WIDTH), style);
        y += 4.0;
    }
    y
}

/// Writes `pieces` in as many lines below `y` as they need, and returns the last baseline.
pub(crate) fn paragraph<'a>(
    canvas: &mut Canvas,
    pieces: impl IntoIterator<Item = &'a str>,
    joint: &str,
    style: Style,
    mut y: f64,
) -> f64 {
    for line in wrap(pieces, joint, style.effective_size(), TEXT_WIDTH) {
        y += style.size + 6.0;
        canvas.text([MARGIN, y], &line, style);
    }
    y
}

/// Writes the answer and the assumptions below `y`, and returns where they end.
fn heading(canvas: &mut Canvas, scene: &Scene, sight: &Sight, mut y: f64) -> f64 {
    let (caption, solution) = (Caption::new(scene.panel), scene.panel.solution);
    let name = scene.name.as_ref().map(|name| shorten(name, 14.0, TEXT_WIDTH / 2.0) + ": ");
    let style = Style { size: 14.0, colour: palette::INK, bold: name.is_some(), ..Style::NOTE };
    let headline = name.unwrap_or_default() + &caption.headline;
    y = paragraph(
        canvas,
        [&headline].into_iter().chain(&caption.verdict).map(String::as_str),
        JOINT,
        style,
        y,
    );
    let [from, to] = scene.window.map(|x| length(x, scene.units()));
    let window = (scene.window != scene.extent()).then(|| format!("shown from {from} to {to}"));
    y = paragraph(
        canvas,
        caption.assumptions.iter().chain(&window).map(String::as_str),
        JOINT,
        Style::NOTE,
        y,
    );
    let advice = solution.warnings.iter().filter(|_| solution.status == Status::Infeasible);
    for note in advice.map(String::as_str).chain(sight.contradiction(scene)) {
        y = paragraph(canvas, note.split(' '), " ", Style { colour: palette::INK, ..Style::NOTE }, y);
    }
    y + 16.0
}

/// Draws one of `all` scenes below `top`, and returns where it ends.
fn panel(
    canvas: &mut Canvas,
    scene: &Scene,
    all: &[Scene],
    sight: &Sight,
    legend: &mut Legend,
    top: f64,
) -> f64 {
    let right = WIDTH - MARGIN - if scene.route.is_some() { PLAN_WIDTH + MARGIN } else { 0.0 };
    let rows = [top, top + PROFILE_HEIGHTS[usize::from(all.len() > 1)]];
    let profile = Profile::new(scene, Rect::new([MARGIN, right], rows));
    let watch = Watch::new(scene, sight, profile.axes.x);
    profile.draw(canvas, sight, &watch);
    let bottom = strips::draw(canvas, scene, sight, &watch, profile.axes.x, rows[1]);
    if let Some(route) = &scene.route {
        let area = Rect::new([WIDTH - MARGIN - PLAN_WIDTH, WIDTH - MARGIN], [top, bottom]);
        plan::draw(canvas, scene, route, all, sight, &watch, area);
    }
    legend.note(scene, sight, &watch);
    profile.axes.draw_distances(canvas, bottom)
}
