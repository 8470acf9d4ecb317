"""Slow, plain oracles on instances as their JSON has them, in exact fractions."""

import heapq
import itertools
import math
from fractions import Fraction


def value_at(values, alpha):
    """A curve's value, straight between its evenly spaced points."""
    if len(values) == 1:
        return Fraction(values[0])
    position = Fraction(alpha) * (len(values) - 1)
    left = min(math.floor(position), len(values) - 2)
    share = position - left
    return (1 - share) * Fraction(values[left]) + share * Fraction(values[left + 1])


def corners(edge):
    """(fuel, battery) at every α where either curve may bend."""
    counts = (max(len(edge[key]) - 1, 1) for key in ("fuel", "battery"))
    alphas = sorted({Fraction(i, count) for count in counts for i in range(count + 1)})
    return [(value_at(edge["fuel"], a), value_at(edge["battery"], a)) for a in alphas]


def charge_unit(instance):
    """The largest amount of which every charge and every corner's battery use is a multiple."""
    amounts = [Fraction(instance.get(key, 0)) for key in ("capacity", "initial", "final")]
    amounts += [battery for edge in instance["edges"] for _, battery in corners(edge)]
    denominator = math.lcm(*(amount.denominator for amount in amounts))
    return Fraction(math.gcd(*(int(amount * denominator) for amount in amounts)) or 1, denominator)


def moves(edge, unit):
    """Every (fuel, battery) on an edge's curve whose battery use is a multiple of `unit`."""
    found = set(corners(edge))
    for (fuel0, use0), (fuel1, use1) in itertools.pairwise(corners(edge)):
        count = int(abs(use1 - use0) / unit)
        for share in (Fraction(i, count) for i in range(count)):
            found.add((fuel0 + share * (fuel1 - fuel0), use0 + share * (use1 - use0)))
    return found


def least_fuel(instance):
    """{(node, charge): least fuel} for every state that can be reached, cycles allowed.

    Once a path and a straight piece of each curve are chosen, what is left is a flow problem, so
    some optimum has only multiples of `charge_unit` as charges. This tries them all, and so needs
    charges and battery uses that are small multiples of one amount.
    """
    unit, capacity = charge_unit(instance), Fraction(instance["capacity"])
    leaving = {}
    for edge in instance["edges"]:
        leaving.setdefault(edge["from"], []).append((edge["to"], moves(edge, unit)))
    settled = {}
    queue = [(Fraction(0), instance["source"], Fraction(instance["initial"]))]
    while queue:
        spent, node, charge = heapq.heappop(queue)
        if (node, charge) in settled:
            continue
        settled[node, charge] = spent
        for head, choices in leaving.get(node, []):
            for fuel, use in choices:
                left = min(charge - use, capacity) if instance.get("spill") else charge - use
                if 0 <= left <= capacity and (head, left) not in settled:
                    heapq.heappush(queue, (spent + fuel, head, left))
    return settled


def optimum(instance):
    """The least fuel of any feasible path, or None if there is none."""
    arrivals = [
        float(fuel)
        for (node, charge), fuel in least_fuel(instance).items()
        if node == instance["target"] and charge >= instance.get("final", 0)
    ]
    return min(arrivals, default=None)


def replay(instance, path):
    """The fuel of an answer's `path`, from its edges and α alone. Asserts that it is feasible."""
    capacity = instance["capacity"]
    slack = 1e-9 * (capacity or max(abs(b) for e in instance["edges"] for b in e["battery"]))
    node, charge, fuel = instance["source"], instance["initial"], 0.0
    for step in path:
        edge = instance["edges"][step["edge"]]
        assert edge["from"] == node
        assert 0 <= step["alpha"] <= 1
        node = edge["to"]
        fuel += float(value_at(edge["fuel"], step["alpha"]))
        charge -= float(value_at(edge["battery"], step["alpha"]))
        if instance.get("spill"):
            charge = min(charge, capacity)
        assert -slack <= charge <= capacity + slack
        assert abs(charge - step["charge"]) <= slack
    assert node == instance["target"]
    assert charge >= instance.get("final", 0) - slack
    return fuel


def simple_cycles(instance):
    """Every cycle that repeats no node, as a list of edge indices that starts with its lowest."""
    edges = instance["edges"]

    def extend(path):
        node = edges[path[-1]]["to"]
        if node == edges[path[0]]["from"]:
            yield path
        elif node not in [edges[i]["from"] for i in path]:
            for i in range(path[0] + 1, len(edges)):
                if edges[i]["from"] == node:
                    yield from extend([*path, i])

    for first in range(len(edges)):
        yield from extend([first])


def cycle_totals(instance):
    """(fuel, battery) of every simple cycle, with every choice of a corner on each edge."""
    for cycle in simple_cycles(instance):
        for choice in itertools.product(*(set(corners(instance["edges"][i])) for i in cycle)):
            yield sum(fuel for fuel, _ in choice), sum(use for _, use in choice)


def makes_free_energy(instance):
    return any(fuel == 0 and use < 0 for fuel, use in cycle_totals(instance))


def is_conservative(instance):
    return all(fuel > 0 or use > 0 for fuel, use in cycle_totals(instance))


def steepest_rate(instance):
    rates = [0]
    for edge in instance["edges"]:
        for (fuel0, use0), (fuel1, use1) in itertools.pairwise(corners(edge)):
            if use0 != use1:
                rates.append(-(fuel1 - fuel0) / (use1 - use0))
            elif fuel0 != fuel1 and len(set(edge["battery"])) > 1:
                rates.append(math.inf)
    return max(rates)


def meets_condition_ii(instance):
    """The paper's inequality, for every cycle that gains charge and every piece of every edge."""
    rate = steepest_rate(instance)
    return all(fuel / -use > rate for fuel, use in cycle_totals(instance) if use < 0)


def checked_fuel(instance, solution):
    """A solution's fuel, after asserting that its path is feasible and burns that much."""
    document = solution.to_dict()
    largest = max(value for edge in instance["edges"] for value in edge["fuel"])
    assert abs(replay(instance, document["path"]) - document["fuel"]) <= 1e-9 * largest
    assert 0 <= document["lower_bound"] <= document["fuel"]
    return document["fuel"]
