//! The key below a map: the legend, the tints of the heights, the scale bar and the north arrow.

use crate::legend::{self, Entry, FONT_SLACK, LINE_HEIGHT, draw_stripes, swatch};
use crate::map::colours;
use crate::map::sheet::Sheet;
use crate::palette;
use crate::svg::canvas::{Canvas, Path, Point, Style};
use crate::svg::{MARGIN, WIDTH};
use crate::text::fixed;

/// The tints are shown in this many steps, each so many pixels wide.
const TINT_STEPS: u8 = 12;
const TINT_WIDTH: f64 = 8.0;
const LEAST_BAR: f64 = 70.0;

/// Draws the key below `top`, and returns where it ends.
pub(super) fn draw(canvas: &mut Canvas, sheet: &Sheet, entries: &[Entry], top: f64) -> f64 {
    let y = legend::draw(canvas, entries, top + 25.0) + LINE_HEIGHT + 2.0;
    let end = draw_tints(canvas, sheet, y);
    if let Some(note) = sheet.note() {
        canvas.text([end + 20.0, y], &note, Style { size: 11.0, ..Style::NOTE });
    }
    draw_scale_bar(canvas, sheet, [WIDTH - MARGIN - 52.0, y]);
    draw_north_arrow(canvas, sheet.map.ground.north, [WIDTH - MARGIN - 9.0, y - 4.0]);
    y + 18.0
}

/// Draws the tints between the lowest and the highest height, and returns where they end.
fn draw_tints(canvas: &mut Canvas, sheet: &Sheet, y: f64) -> f64 {
    let (name, unit) = sheet.map.units.short();
    let [low, high] = sheet.extremes.map(|metres| metres / unit);
    let [low, high] = [low, high].map(|height| fixed(height, usize::from(high - low < 10.0)));
    let [low, high] = [format!("ground {low}"), format!("{high} {name}")];
    let room =
        swatch(MARGIN + FONT_SLACK * Style::NOTE.width(&low) + 6.0, f64::from(TINT_STEPS) * TINT_WIDTH, y);
    let tints = (0..TINT_STEPS).map(|step| colours::tint(f32::from(step) / f32::from(TINT_STEPS - 1)));
    canvas.text([MARGIN, y], &low, Style::NOTE);
    draw_stripes(canvas, &tints.map(colours::hex).collect::<Vec<_>>(), room);
    canvas.text([room.right + 6.0, y], &high, Style::NOTE);
    room.right + 6.0 + Style::NOTE.width(&high)
}

/// Draws a bar that ends at a point, with its length before it.
fn draw_scale_bar(canvas: &mut Canvas, sheet: &Sheet, [end, y]: Point) {
    let pixels_per_metre = sheet.block_pixels()[0] / sheet.block_metres()[0];
    let (metres, words) = sheet.map.units.round_distance(LEAST_BAR / pixels_per_metre);
    let start = end - metres * pixels_per_metre;
    let bar = [[start, y - 7.0], [start, y - 1.0], [end, y - 1.0], [end, y - 7.0]];
    canvas.stroke(Path::default().line(bar), palette::INK, 1.2);
    canvas.text([start - 6.0, y], &words, Style::NOTE.anchored("end"));
}

fn draw_north_arrow(canvas: &mut Canvas, degrees: f64, [x, y]: Point) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let outline = [[0.0, -9.0], [5.0, 7.0], [0.0, 3.5], [-5.0, 7.0]];
    let outline = outline.map(|[right, down]| [x + right * cos - down * sin, y + right * sin + down * cos]);
    canvas.fill(Path::default().line(outline), palette::INK, 1.0);
    canvas.text([x - 11.0, y + 4.0], "N", Style::NOTE.anchored("end"));
}
