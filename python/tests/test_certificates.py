"""Certificates, as keywords."""

import pickle
from pathlib import Path

import pytest

import ridgeguard

ROAD = {"route": "examples/hills-road.gpx", "within": 200, "observer_height": 15, "max_distance": "3km"}


def test_a_profile_is_proved_and_an_edited_answer_is_not():
    walk = ridgeguard.generate("walk", 1000)
    result = ridgeguard.solve(walk, certificate="proof.txt")
    assert result.proved_lower_bound == result.count == 149
    assert "claimed" not in pickle.loads(pickle.dumps(result)).to_svg()
    unproved = ridgeguard.verify(walk, result)
    assert (unproved.claimed_lower_bound, unproved.proved_lower_bound) == (149, None)
    assert "claimed optimal" in unproved.to_svg()
    assert ridgeguard.verify(walk, result, certificate=Path("proof.txt")).proved_lower_bound == 149

    forged = ridgeguard.solve(walk, method="greedy").to_dict()
    forged.update(status="optimal", lower_bound=forged["count"])
    check = ridgeguard.verify(walk, forged, certificate="proof.txt")
    assert not check
    assert "only one of 149 guards is proved" in check.faults[0]


def test_a_siting_is_proved():
    siting = ridgeguard.site("examples/hills.tif", certificate="proof.txt", **ROAD)
    check = ridgeguard.verify_towers("examples/hills.tif", siting, certificate="proof.txt")
    assert check.valid
    assert check.proved_lower_bound == siting.proved_lower_bound == siting.count


def test_refusals_are_errors_of_their_kind(ridge):
    with pytest.raises(ridgeguard.OptionError, match="certificate cannot be combined with budget"):
        ridgeguard.solve(ridge, budget=1, certificate="proof.txt")
    with pytest.raises(ridgeguard.InputError, match="line 1: this is not a certificate"):
        ridgeguard.verify(ridge, [0], certificate="examples/ridge.csv")
    assert not Path("proof.txt").exists()
