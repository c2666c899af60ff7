"""The book's explorers, and the parts from which a notebook can make its own."""

from prefmoo_lite.display.explorers.basics import dominance, generations, parallel, weights
from prefmoo_lite.display.explorers.console import Console
from prefmoo_lite.display.explorers.controls import Choice, Slider, round_steps
from prefmoo_lite.display.explorers.explorer import Explorer
from prefmoo_lite.display.explorers.formulas import box, joined
from prefmoo_lite.display.explorers.laboratory import Laboratory
from prefmoo_lite.display.explorers.pruning import angle, pruners, spanning_tree
from prefmoo_lite.display.explorers.ranking import tradeoff
from prefmoo_lite.display.explorers.scene import (
    Along,
    Handle,
    Layer,
    Panel,
    Pick,
    Scene,
    limits_round,
)
from prefmoo_lite.display.explorers.steering import reference_point, two_levels

__all__ = [
    "Along",
    "Choice",
    "Console",
    "Explorer",
    "Handle",
    "Laboratory",
    "Layer",
    "Panel",
    "Pick",
    "Scene",
    "Slider",
    "angle",
    "box",
    "dominance",
    "generations",
    "joined",
    "limits_round",
    "parallel",
    "pruners",
    "reference_point",
    "round_steps",
    "spanning_tree",
    "tradeoff",
    "two_levels",
    "weights",
]
