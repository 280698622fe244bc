#!/usr/bin/env python3
"""Time one large viewshed beside gdal_viewshed and GRASS r.viewshed, and many small ones.

Prints Markdown tables, and exits with 1 if a command fails. It needs GDAL's commands, and the group `grass`
needs GRASS too. Rows that need the shared data are left out if it is missing, and named on standard error.
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from grids import GRIDS, arguments, built, is_at_hand, print_header, print_row
from run import ROOT, measure, median

MODELS = [ROOT / "examples" / "hills.tif", GRIDS / "andorra-30m.tif", GRIDS / "mackay.tif"]
COLUMNS, ROWS = 4000, 3600
SIGHT = ["--observer-height", "30m", "--target-height", "2m", "--json"]
OBSERVERS = {50: 20_000, 200: 3000, 1000: 200}
"""How many viewsheds are timed at each radius in cells."""


def resampled(source: Path, scratch: Path) -> Path:
    """Returns the model on 14 million square cells."""
    model = scratch / "large.tif"
    west, size, _, north, _, _ = json.loads(subprocess.check_output(["gdalinfo", "-json", source]))[
        "geoTransform"
    ]
    corners = [west, north, west + COLUMNS * size / 4, north - ROWS * size / 4]
    shape = ["-outsize", str(COLUMNS), str(ROWS), "-a_ullr", *map(str, corners)]
    subprocess.run(
        ["gdal_translate", "-q", "-r", "cubic", "-ot", "Float32", *shape, source, model], check=True
    )
    return model


def grass_seconds(model: Path, x: str, y: str, scratch: Path) -> float:
    """Times r.viewshed alone, with the model already imported and all of it in memory."""
    location = scratch / "location"
    shutil.rmtree(location, ignore_errors=True)
    subprocess.run(["grass", "-c", model, "-e", location], check=True, capture_output=True)
    grass: list[str | Path] = ["grass", location / "PERMANENT", "--exec"]
    subprocess.run([*grass, "r.in.gdal", f"input={model}", "output=ground"], check=True, capture_output=True)
    sight = [f"coordinates={x},{y}", "observer_elevation=30", "target_elevation=2", "memory=4000"]
    run = measure([*grass, "r.viewshed", "-cbr", "input=ground", "output=seen", *sight], scratch / "printed")
    if run.code != 0:
        sys.exit("r.viewshed failed")
    return run.seconds


def one(model: Path, binary: Path, with_grass: bool, scratch: Path) -> list[str]:
    """Looks from a 30 m mast in the middle, without a range."""
    printed, middle = scratch / "printed", f"{ROWS // 2},{COLUMNS // 2}"
    ours: list[str | Path] = [binary, "viewshed", model, "--cell", middle, "-o", scratch / "ours.tif", *SIGHT]
    view = json.loads(subprocess.check_output(ours))
    x, y = (str(view["observers"][0][axis]) for axis in "xy")
    theirs: list[str | Path] = ["gdal_viewshed", "-q", "-ox", x, "-oy", y, "-oz", "30", "-tz", "2"]
    theirs += ["-cc", "0.857143", model, scratch / "theirs.tif"]
    # Interleaved, so that a noisy moment touches both sides of the ratio.
    pairs = [(measure(ours, printed), measure(theirs, printed)) for _ in range(7)]
    run, peer = (median([pair[side] for pair in pairs]) for side in (0, 1))
    if run.code != 0 or peer.code != 0:
        return ["WRONG"]
    grass = f"{grass_seconds(model, x, y, scratch):.0f}" if with_grass else ""
    return [
        f"{view['share']:.1%}",
        f"{run.seconds:.2f}",
        f"{run.megabytes:.0f}",
        f"{peer.seconds:.2f}",
        grass,
    ]


def many(model: Path, binary: Path, radius: int, scratch: Path) -> str:
    """Returns the viewsheds a second from random cells whose range lies on the model, whole process."""
    observers, draw = scratch / "observers.csv", random.Random(1).randrange
    cells = (
        f"{draw(radius, ROWS - radius)},{draw(radius, COLUMNS - radius)}\n" for _ in range(OBSERVERS[radius])
    )
    observers.write_text("row,column\n" + "".join(cells))
    size = json.loads(subprocess.check_output(["gdalinfo", "-json", model]))["geoTransform"][1]
    reach = ["--max-distance", str(radius * size)]
    run = measure([binary, "viewshed", model, "--observers", observers, *reach, *SIGHT], scratch / "printed")
    return f"{OBSERVERS[radius] / run.seconds:,.0f}" if run.code == 0 else "WRONG"


def main() -> int:
    options = arguments(__doc__, ["one", "grass", "many"], ["one", "many"]).parse_args()
    binary, rows = built(options.binary), []
    rates = [f"a second at {radius}" for radius in OBSERVERS if "many" in options.only]
    print_header("ground", "seen", "seconds", "MB", "gdal_viewshed s", "r.viewshed s", *rates)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for source in filter(is_at_hand, MODELS):
            model = resampled(source, scratch)
            cells = [source.stem, *one(model, binary, "grass" in options.only, scratch)]
            rows.append(
                print_row(cells + [many(model, binary, radius, scratch) for radius in OBSERVERS if rates])
            )
    return 0 if all(rows) else 1


if __name__ == "__main__":
    sys.exit(main())
