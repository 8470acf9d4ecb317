"""A journey as the Route JSON document. Nothing is rounded, so an answer can be replayed."""

from dataclasses import asdict
from typing import Any

from hybridroute.planning.journey import Journey, Segment


def totals_document(journey: Journey) -> dict[str, Any]:
    """The part of the document that needs no geometry: no segments, plan or alternatives."""
    return {
        "origin": asdict(journey.origin),
        "destination": asdict(journey.destination),
        "via": [asdict(visit) for visit in journey.via],
        "vehicle": journey.vehicle.name,
        "objective": journey.objective,
        "distance_m": journey.distance_m,
        "duration_s": journey.duration_s,
        "ascent_m": journey.ascent_m,
        "descent_m": journey.descent_m,
        "fuel_l": journey.fuel_l,
        "battery_kwh": journey.battery_kwh,
        "charge_start": journey.charge_start,
        "charge_end": journey.charge_end,
        "cost": journey.cost,
        "currency": journey.currency,
        "co2_kg": journey.co2_kg,
        "gap": journey.gap,
        "baselines": asdict(journey.baselines),
        "warnings": list(journey.warnings),
    }


def segment_document(segment: Segment) -> dict[str, Any]:
    """One entry of the document's `segments`."""
    return {**vars(segment), "coordinates": [list(point) for point in segment.coordinates]}


def route_document(journey: Journey) -> dict[str, Any]:
    """The whole document, of lists, dicts, strings and numbers alone."""
    plan = journey.plan
    return {
        **totals_document(journey),
        "plan": {"steps": [asdict(step) for step in plan.steps], "fuel_l": plan.fuel_l},
        "segments": [segment_document(segment) for segment in journey.segments],
        "alternatives": [route_document(other) for other in journey.alternatives],
    }
