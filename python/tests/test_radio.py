"""Radio links, relays and linked towers, and the losses beside pycraf's."""

import json
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ridgeguard

METRES = {"x_unit": "m", "y_unit": "m"}
RIDGES = np.array([[0, 0, 50, 0, 0, 0, 50, 0, 0]])
ACROSS = {"cell_size": 100, "start": (50, 50), "end": (850, 50), "observer_height": 5}


def test_a_link_has_its_margin_and_its_least_masts():
    zone = {"frequency": "299792458Hz", "clearance": 1, "earth": "flat"}
    link = ridgeguard.link([0, 400], [7, 7], **METRES, from_height=5, to_height=15, **zone)
    assert (link.clear, link.valid, link.length) == (False, False, 400)
    assert link.least_masts == (6.667, 20, 10)
    assert link.margin == pytest.approx(10 - 125**0.5, abs=1e-5)
    assert link.worst.distance == pytest.approx(200 - 200 / 5**0.5, abs=1e-3)
    assert repr(link).startswith("<Link: blocked: 400 m")


def test_clutter_comes_from_a_list_a_profile_or_a_column():
    x, ground, trees = [1, 0.75, 0], [0, 0, 0], [0, 100, 0]
    units, masts = {"x_unit": "km", "y_unit": "ft"}, {"observer_height": 20, "earth": "flat"}
    table = pd.DataFrame({"distance (km)": x, "elevation (ft)": ground, "trees": trees})
    table.to_csv("t.csv", index=False)
    profile, clutter = (ridgeguard.Profile(x, heights, **units) for heights in (ground, trees))
    links = [
        ridgeguard.link(x, ground, clutter=trees, **units, **masts),
        ridgeguard.link(profile, clutter=clutter, **masts),
        ridgeguard.link(table, clutter_column="trees", **masts),
        ridgeguard.link("t.csv", clutter_column=3, **masts),
    ]
    assert [(link.margin, link.worst.x) for link in links] == [(-10.48, 750)] * 4
    assert ridgeguard.verify_links("t.csv", links[3]).margin == -10.48
    with pytest.raises(ridgeguard.OptionError, match="clutter that was in no file"):
        ridgeguard.verify_links(profile, links[1])
    with pytest.raises(TypeError, match="clutter_column is for a DEM or a file"):
        ridgeguard.link(profile, clutter_column="trees")


def test_a_chain_is_the_commands(ridge):
    chain = ridgeguard.relay(ridge, observer_height="10m", frequency="868MHz", max_hop="5km")
    line = "ridgeguard relay examples/ridge.csv --observer-height 10m --frequency 868MHz --max-hop 5km --json"
    printed = json.loads(subprocess.check_output(line.split()))
    assert (chain.status, chain.count, chain.lower_bound) == ("optimal", printed["count"], printed["count"])
    assert chain.to_dict()["links"] == printed["links"]
    assert [hop.end for hop in chain.links] == [*(relay.id for relay in chain.relays), "B"]
    assert chain.margin == min(hop.margin for hop in chain.links)
    assert len(chain.to_pandas()) == chain.count + 2

    chain.save("chain.json")
    assert ridgeguard.verify_links("examples/ridge.csv", "chain.json").valid
    check = ridgeguard.verify_links(ridge, chain.to_dict(), max_hop=500)
    assert not check.valid
    assert "is too long" in check.faults[0]


def test_relays_and_linked_towers_stand_on_an_array():
    chain = ridgeguard.relay(RIDGES, **ACROSS)
    assert [relay.column for relay in chain.relays] == [2, 6]
    assert ridgeguard.verify_links(chain.ground, chain).valid
    with pytest.warns(ridgeguard.RidgeguardWarning, match="to bridge the break"):
        broken = ridgeguard.relay(RIDGES, **ACROSS, forbidden=RIDGES > 0)
    assert (broken.status, len(broken.breaks)) == ("infeasible", 1)

    nodes = [(50, 50), (150, 50), (850, 50)]
    network = ridgeguard.relay(RIDGES, cell_size=100, nodes=nodes, observer_height=5)
    assert (network.count, [hop[:2] for hop in network.direct]) == (2, [("A", "B")])

    plan = ridgeguard.site(RIDGES, cell_size=100, observer_height=10, linked=True, max_hop=200, hub=(50, 50))
    assert (plan.count, plan.lower_bound, len(plan.links), plan.hub.column) == (3, 3, 3, 0)


def test_a_link_on_a_model_is_saved_and_drawn():
    ends = {"start": (48.145, 9.28), "end": (48.205, 9.42)}
    link = ridgeguard.link("examples/hills.tif", **ends, observer_height=10, frequency="2.4 GHz")
    kinds = [feature["geometry"]["type"] for feature in link.__geo_interface__["features"]]
    assert kinds == ["Point", "Point", "LineString"]
    link.plot("link.svg", units="imperial")
    assert "Elevation with bulge (ft)" in Path("link.svg").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"frequency": 868}, "frequency.*needs a unit"),
        ({"end": (950, 50)}, "end.*is outside"),
        ({"clearance": "60%"}, "clearance needs frequency"),
    ],
)
def test_bad_options_are_named_as_keywords(options, words):
    with pytest.raises(ridgeguard.OptionError, match=words):
        ridgeguard.link(RIDGES, **ACROSS | options)


@pytest.mark.parametrize("seed", range(12))
def test_the_losses_are_those_of_pycraf(seed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from astropy import units as u
        from pycraf import conversions, pathprof

    random = np.random.default_rng(seed)
    x = np.arange(301) * 100.0
    ground = np.round(200 + np.cumsum(random.normal(0, 4, x.size)))
    mast, gigahertz = [10, 60, 110][seed % 3], [0.868, 2.4, 5.8, 0.433][seed % 4]
    path = pathprof.PathProp(
        gigahertz * u.GHz,
        290 * u.K,
        1013 * u.hPa,
        *([7, 45, 7, 45.27] * u.deg),
        mast * u.m,
        mast * u.m,
        100 * u.m,
        50 * u.percent,
        # This gradient of refractivity makes k = 157 / (157 - 39.25) = 4/3.
        delta_N=39.25 * conversions.dimless / u.km,
        N0=325 * conversions.dimless,
        hprof_dists=x * u.m,
        hprof_heights=ground * u.m,
        hprof_bearing=0 * u.deg,
        hprof_backbearing=180 * u.deg,
    )
    link = ridgeguard.link(x, ground, **METRES, observer_height=mast, frequency=f"{gigahertz}GHz")
    assert link.diffraction_loss == pytest.approx(pathprof.loss_diffraction(path)[0].value, abs=0.05)
    free_space = conversions.free_space_loss(30 * u.km, gigahertz * u.GHz).to_value(conversions.dB)
    assert link.free_space_loss == pytest.approx(-free_space, abs=0.01)
