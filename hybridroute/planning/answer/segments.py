"""A drive as the segments of a route."""

from hybridroute.planning.answer.values import Mode, Segment
from hybridroute.planning.driving.ideal import Drive

# With the engine on, battery use below this share of the fuel's energy counts as none.
_HOLDING_SHARE = 0.03


def segments_of(drive: Drive) -> tuple[Segment, ...]:
    """One segment for each stretch on the road."""
    course, curves = drive.course, drive.course.curves
    fuel_kwh_per_l = drive.powertrain.vehicle.fuel_kwh_per_l
    charges = [drive.fraction(charge) for charge in drive.charge_kwh]
    segments = []
    for stretch, shape in enumerate(course.shapes):
        if course.distance_m[stretch] == 0 and (
            course.stop[stretch] >= 0 or not course.duration_s[stretch]
        ):
            continue
        fuel_kwh, use_kwh = float(drive.fuel_kwh[stretch]), float(drive.use_kwh[stretch])
        least_kwh, most_kwh = float(curves.least[stretch]), float(curves.most[stretch])
        alpha = (most_kwh - use_kwh) / (most_kwh - least_kwh) if most_kwh > least_kwh else 0.0
        segments.append(
            Segment(
                way_id=shape.way_id,
                name=shape.name,
                distance_m=float(course.distance_m[stretch]),
                duration_s=float(course.duration_s[stretch]),
                fuel_l=fuel_kwh / fuel_kwh_per_l,
                charge_start=charges[stretch],
                charge_end=charges[stretch + 1],
                alpha=min(max(alpha, 0.0), 1.0),
                mode="ferry" if shape.is_ferry else _mode(fuel_kwh, use_kwh),
                coordinates=shape.coordinates,
            )
        )
    return tuple(segments)


def _mode(fuel_kwh: float, use_kwh: float) -> Mode:
    if fuel_kwh == 0:
        return "electric" if use_kwh > 0 else "recuperate" if use_kwh < 0 else "coast"
    if abs(use_kwh) <= _HOLDING_SHARE * fuel_kwh:
        return "engine"
    return "blended" if use_kwh > 0 else "charge"
