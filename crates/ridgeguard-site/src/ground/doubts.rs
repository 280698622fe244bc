//! Warnings about a window of a grid as a whole.

use ridgeguard_io::Window;
use ridgeguard_text::{counted, decimal, percent};

use super::Grid;
use crate::Error;
use crate::error::Remarks;

impl Grid {
    /// Warns if the size that is taken for the cells is far from true at a side of `window`.
    pub fn check_scale(&self, window: Window, remarks: &mut Remarks) {
        let (ends, middle) = ([window.column, window.column + window.width], window.row + window.height / 2);
        if !ends.into_iter().all(|column| self.is_true_at(column as f64, middle as f64)) {
            remarks.warn_about(self.name(), ["the scale of its map changes along the rows, so distances are off by over 1% in places; gdalwarp -t_srs brings it into a local system"]);
        }
    }

    /// Warns if the earth's bulge over `range` metres is reckoned wrongly by much, as it is far from the
    /// middle of a tall grid of degrees.
    pub fn check_curvature(
        &self,
        window: Window,
        k_factor: Option<f64>,
        range: Option<f64>,
        remarks: &mut Remarks,
    ) {
        let (typical, Window { row, width, height, .. }) = (self.typical_size(), window);
        let longest =
            (typical[0] * width as f64).hypot(typical[1] * height as f64).min(range.unwrap_or(f64::INFINITY));
        let Some(k_factor) = k_factor else { return };
        let bulge = longest * longest / (8.0 * k_factor * ridgeguard::EARTH_RADIUS as f64);
        let error = |row: usize| ((typical[0] / self.size_at(row as f64)[0]).powi(2) - 1.0).abs();
        let share = error(row).max(error(row + height - 1));
        if share > 0.05 && share * bulge > 0.5 {
            remarks.warn(format!(
                "{}: its cells differ so much in width that the earth's bulge may be off by {} m; a shorter --max-distance or a model in UTM mends that",
                self.name(),
                decimal((share * bulge * 10.0).round() / 10.0)
            ));
        }
    }

    /// Warns if some of the `cells` that were read are voids, and fails if all are.
    pub fn check_voids(&self, voids: usize, cells: usize, remarks: &mut Remarks) -> Result<(), Error> {
        let name = self.name();
        if voids == cells {
            return Err(Error::file(
                name,
                "every cell is a void; if that is wrong, --nodata says which value marks one",
            ));
        }
        if voids > 0 {
            let share = percent(voids as f64, cells as f64);
            remarks.warn(format!(
                "{name}: {} ({share}) without a height: none is a site or a target, and sight passes over them; gdal_fillnodata fills voids",
                counted(voids, "void cell")
            ));
        }
        Ok(())
    }
}
