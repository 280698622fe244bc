#!/usr/bin/env python3
"""Time siting tile by tile on ever larger models, and compare it with siting in one piece.

Prints a Markdown table, and exits with 1 if a plan fails `verify`. The models are mirrored copies of
franconia-90m from the shared data, which GDAL's commands put together.
The groups `search` and `country` each take ten minutes or more.
"""

import array
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from grids import GRIDS, TALL_MASTS, arguments, built, is_at_hand, print_header, print_row
from run import headline, measure

SOURCE = GRIDS / "franconia-90m.tif"
GROUPS: dict[str, list[tuple[int | None, str]]] = {
    "seams": [(None, ""), (None, "--tile-size 350")],
    "search": [(1000, "--tile-size 768"), (3162, "")],
    "country": [(10_000, "--time-limit 8min")],
}
"""The side of each model, or None for the source itself, and the flags."""
RAW = """<VRTDataset rasterXSize="{side}" rasterYSize="{side}">
<GeoTransform>0,{cell},0,0,0,-{cell}</GeoTransform>
<VRTRasterBand dataType="Int16" band="1" subClass="VRTRawRasterBand">
<SourceFilename relativeToVRT="1">mirrored.raw</SourceFilename></VRTRasterBand></VRTDataset>"""


def mirrored(side: int, scratch: Path, source: Path = SOURCE, cell: int = 90) -> Path:
    """Returns a compressed GeoTIFF of so many cells a side, in which the source is mirrored at its rims."""
    width, height = json.loads(subprocess.check_output(["gdalinfo", "-json", source]))["size"]
    subprocess.run(
        ["gdal_translate", "-q", "-of", "ENVI", "-ot", "Int16", source, scratch / "source"], check=True
    )
    heights = array.array("h", (scratch / "source").read_bytes())
    with (scratch / "mirrored.raw").open("wb") as raw:
        for row in range(side):
            first = width * min(row % (2 * height), (-1 - row) % (2 * height))
            line = heights[first : first + width]
            ((line + line[::-1]) * (side // width + 1))[:side].tofile(raw)
    model, description = scratch / "mirrored.tif", scratch / "mirrored.vrt"
    description.write_text(RAW.format(side=side, cell=cell))
    packing = ["-co", "TILED=YES", "-co", "COMPRESS=DEFLATE"]
    subprocess.run(["gdal_translate", "-q", *packing, description, model], check=True)
    return model


def siting(side: int | None, flags: str, binary: Path, scratch: Path) -> list[str]:
    """Runs a case, and returns its cells."""
    model, plan = SOURCE if side is None else mirrored(side, scratch), scratch / "plan.json"
    run = measure(
        [binary, "site", model, "--earth", "flat", "--json", *TALL_MASTS.split(), *flags.split()], plan
    )
    label = [SOURCE.stem if side is None else f"{side:,} × {side:,}", f"`{flags}`" if flags else ""]
    if run.code != 0 or measure([binary, "verify", plan], scratch / "other").code != 0:
        return [*label, "WRONG"]
    answer = headline(plan, ("count", "lower_bound", "stats"))
    seconds = [answer["stats"]["first_plan_seconds"], answer["stats"]["check_seconds"], run.seconds]
    counts = [f"{answer['count']:,}", f"{answer['lower_bound']:,}"]
    return [*label, *counts, *(f"{it:.1f}" for it in seconds), f"{run.megabytes:.0f}"]


def main() -> int:
    options = arguments(__doc__, list(GROUPS), list(GROUPS)[:-1]).parse_args()
    binary = built(options.binary)
    cases = [case for group in options.only for case in GROUPS[group] if is_at_hand(SOURCE)]
    print_header("model", "flags", "plan", "bound", "first plan s", "check s", "seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        rows = [print_row(siting(side, flags, binary, Path(folder))) for side, flags in cases]
    return 0 if all(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
