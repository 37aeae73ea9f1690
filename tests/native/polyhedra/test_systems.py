"""Seeded random systems inside a small box, against a list of their integer points."""

import random
from itertools import product
from math import ceil, floor, inf

import pytest

from deduction.logic.inequalities import equation, implies, is_feasible, minimum, project, prune, solve
from deduction.logic.linear import Affine
from deduction.native.polyhedra.hull import convex_hull
from deduction.native.polyhedra.loops import scan

NAMES, SIDE = "xyz", range(-3, 4)
BOX = tuple(Affine.of(name) * sign + 3 for name in NAMES for sign in (1, -1))
GRID = [dict(zip(NAMES, point, strict=True)) for point in product(SIDE, repeat=3)]
seeds = pytest.mark.parametrize("seed", range(3))


def form(rng, differences=False):
    if differences:
        x, y = rng.sample(NAMES, 2)
        return Affine.of(x) - Affine.of(y) + rng.randint(-3, 3)
    return sum((Affine.of(name) * rng.randint(-2, 2) for name in NAMES), Affine(constant=rng.randint(-3, 4)))


def systems(seed, differences=False):
    rng = random.Random(seed)
    for _ in range(20):
        yield rng, (*BOX, *(form(rng, differences) for _ in range(rng.randint(1, 4))))


def holds(system, point):
    return all(constraint.value(point) >= 0 for constraint in system)


def points(system):
    return [point for point in GRID if holds(system, point)]


@seeds
def test_what_is_said_of_any_system_is_true_of_all_its_points(seed):
    for rng, system in systems(seed):
        inside, other = points(system), form(rng)
        assert is_feasible(system) or not inside
        assert all(holds(project(system, "xy"), point) for point in inside)
        least = min((other.value(point) for point in inside), default=inf)
        assert minimum(other, system) <= least
        assert least >= 0 or not implies(system, other)
        assert points(prune(system)) == inside


@seeds
def test_the_answers_are_exact_for_difference_bounds(seed):
    for rng, system in systems(seed, differences=True):
        inside, other = points(system), form(rng, differences=True)
        assert is_feasible(system) == bool(inside)
        shadow = {(p["x"], p["y"]) for p in points(project(system, "xy"))}
        assert shadow == {(p["x"], p["y"]) for p in inside}
        assert implies(system, other) == all(other.value(point) >= 0 for point in inside)


@seeds
def test_solving_an_equation_keeps_the_points(seed):
    for rng, system in systems(seed):
        system += equation(Affine.of("z"), form(rng).without("z"))
        solved, rest = solve(system, ["z"])
        if inside := points(system):
            assert [p for p in points(rest) if p["z"] == solved["z"].value(p)] == inside


@seeds
def test_a_hull_holds_both_systems_and_is_no_larger_than_their_box(seed):
    for (_, one), (_, other) in zip(systems(seed, True), systems(seed + 10, True), strict=True):
        if (first := points(one)) and (second := points(other)):
            hull = convex_hull(one, other)
            assert all(holds(hull, point) for point in first + second)
            assert minimum(Affine.of("x"), hull) == min(point["x"] for point in first + second)


def visited(loops, point):
    if not loops:
        yield point
        return
    first = max(ceil(bound.value(point) / by) for bound, by in loops[0].lower)
    last = min(floor(bound.value(point) / by) for bound, by in loops[0].upper)
    for value in range(first, last + 1):
        yield from visited(loops[1:], {**point, loops[0].variable: value})


@seeds
def test_loops_visit_each_point_once_and_in_order(seed):
    for _, system in systems(seed):
        if inside := points(system):
            nest = scan(system, "yz", ())
            starts = [{"x": x} for x in range(-5, 6) if holds(nest.guard, {"x": x})]
            assert [point for start in starts for point in visited(nest.loops, start)] == inside
