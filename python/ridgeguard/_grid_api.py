"""The calls on elevation models: site, verify_towers and viewshed."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._cluster import Crew
from ._errors import warn
from ._grid_answers import Siting, Viewshed
from ._grid_options import CHECKING, LIMITS, SITING, VIEWING, Pair, Points, as_table, convert_for
from ._model import Ground, as_model
from ._options import Progress, check_names, convert
from ._tables import FilePath, Positions, positions

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._grid_options import SiteOptions, TowerOptions, ViewOptions


def site(
    model: Ground,
    *,
    progress: Callable[[Progress], object] | None = None,
    certificate: FilePath | None = None,
    client: Any = None,
    **options: Unpack[SiteOptions],
) -> Siting:
    """Finds the fewest towers that see an elevation model, with a bound over every allowed cell.

    `model` is a path, a list of tiles, a `Model`, or an array of metres with `cell_size`. A length is a
    number of metres, or text such as "30ft". A layer is a path or an array on the model's grid.

    Args:
        observer_height, target_height: Lengths above the ground; 0 by default.
        max_distance: The greatest horizontal distance at which a tower sees.
        earth, k_factor: "optical", the default, "flat" or "radio"; or another effective radius.
        clutter: A layer of the heights of trees and buildings above the ground.
        cell_size: Averages the model to cells of this size. For an array, the size of its own cells.
        area, route, targets: What must be seen, in place of every cell: a layer, lines or points.
        share, budget, redundancy: Sees this share, as in "95%"; the most with so many new towers; or
            every cell so many times.
        skip_unseeable: Leaves out the cells that too few sites see.
        within, allowed, forbidden, max_slope: Narrow the cells on which a tower may stand.
        sites: The only places for towers, perhaps with name, height, range, cost and existing.
        existing, free_cells, cost: Towers that stand already; allows any cell beside `sites`; its cost.
        linked: The towers must also form one network of radio hops; the relays for that count as towers.
        frequency, clearance, max_hop: What such a hop must keep to, as for `relay`.
        hub, hub_height: The (lat, lon) and the height of a mast that the network must reach.
        method: "search", the default, or "greedy".
        time_limit: Searches for so many seconds, and not for the fixed effort.
        threads: One for each core by default. Without a time limit, it does not change the plan.
        progress: Is called with a `Progress`, on the calling thread, at most 20 times a second.
        certificate: A file to write the proof of the lower bound to, which `verify_towers` can check.
        tile_size: Works in tiles of about so many cells a side, as it does by itself on a large model.
        checkpoint: A file in which the best plan is saved as the work goes on, and from which it resumes.
        client: A `dask.distributed.Client`, whose workers take the tiles. They need no file.

    Raises:
        InputError: The model or a file is bad, or they do not fit together.
        OptionError: An option makes no sense.
    """
    check_names("site", options, SITING | LIMITS)
    ground, rest = as_model(model, options)
    listener = None if progress is None else lambda *state: progress(Progress(*state))
    request, limits = convert_for(ground, rest, SITING), convert(rest, LIMITS)
    crew = None if client is None else Crew(client)
    if certificate is not None:
        ground._refuse_own_file(certificate)
    found = _native.Siting.find(ground._native, request, limits, listener, certificate is not None, crew)
    if certificate is not None:
        _native.replace_file(certificate, found.certificate() or b"")
    siting = Siting(ground, found)
    warn(siting.warnings)
    return siting


def verify_towers(
    model: Ground,
    towers: Siting | Points,
    *,
    certificate: FilePath | None = None,
    **options: Unpack[TowerOptions],
) -> Siting:
    """Checks by plain sight lines what some towers see of an elevation model.

    `towers` is a `Siting`, the path of a saved one, or places in any form that `sites` takes. A siting
    brings its question along, and `options`, which are those of `site`, amend it. The result has `valid`
    and `faults`. That no smaller plan exists is checked only with the file of a `certificate`.
    """
    check_names("verify_towers", options, CHECKING)
    ground, rest = as_model(model, options)
    plan: Positions
    if isinstance(towers, Siting):
        plan = towers._bytes("plan.json")
    elif isinstance(towers, Mapping) and "guards" in towers:
        plan = json.dumps(towers).encode()
    else:
        plan = positions(as_table(towers, ground), "towers")
    request = convert_for(ground, rest, CHECKING)
    check = Siting(ground, _native.Siting.verify(ground._native, plan, request, certificate))
    warn(check.warnings)
    return check


def viewshed(
    model: Ground, at: Pair | Iterable[Pair] | None = None, **options: Unpack[ViewOptions]
) -> Viewshed:
    """Finds exactly what observers see of an elevation model.

    `at` is one (lat, lon) or several; (x, y) on a model without a coordinate system. The options of sight
    and of the model are those of `site`.

    Args:
        cell: The (row, column) of one observer, or of several.
        observers: A list, in which each may have a height, a range and limits of its own.
        min_distance: The least horizontal distance at which an observer sees.
        bearing: Looks clockwise between two bearings, in degrees from the map's north.
        pitch: Looks between two angles above the horizontal, in degrees.
        least_height: Also finds the height at which each cell would be seen.
    """
    check_names("viewshed", options, VIEWING)
    ground, rest = as_model(model, {**options, "at": at})
    view = Viewshed(ground, _native.Viewshed.find(ground._native, convert_for(ground, rest, VIEWING)))
    warn(view.warnings)
    return view
