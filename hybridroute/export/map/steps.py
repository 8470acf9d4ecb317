"""What the card tells the driver: the directions, and the link for the phone."""

from itertools import count
from typing import Any

import segno

from hybridroute.export import summary
from hybridroute.export.directions import LINK_REMARK, Row, legs, remarks, shortfall
from hybridroute.export.units import Units
from hybridroute.planning.answer.values import BaseRoute

# The style of an action's badge. The presses of a button are numbered, and pinned to the map.
_PRESS_KINDS = {"electric": "electric", "hold": "hold", "charge": "charge-up"}
_OTHER_KINDS = {"cruise": "cruise", "plug in": "plug"}
_QR_MODULE_PX = 3


def directions_scene(route: BaseRoute, units: Units) -> dict[str, Any]:
    """The steps of each leg, and the remarks under them."""
    numbers = count(1)

    def step(row: Row) -> dict[str, Any]:
        direction, action = row.direction, row.direction.action or ""
        return {
            "at_m": direction.at_m,
            "lat": direction.lat,
            "lon": direction.lon,
            "type": direction.type,
            "modifier": direction.modifier,
            "exit": direction.exit,
            "at": row.at,
            "text": row.text,
            "onward": row.onward,
            "kind": action and (_PRESS_KINDS | _OTHER_KINDS).get(action, "remark"),
            "badge": str(next(numbers)) if action in _PRESS_KINDS else "",
        }

    notes = (*remarks(route), summary.plan_fuel(route, units), shortfall(route))
    return {
        "legs": [
            {"title": leg.title, "steps": list(map(step, leg.rows))} for leg in legs(route, units)
        ],
        "remarks": list(filter(None, notes)),
    }


def navigation_scene(route: BaseRoute) -> dict[str, str]:
    """The link, as it is and as a QR code."""
    # A screen does not get scratched, so the least error correction does, and the code is coarser.
    code = segno.make_qr(route.navigation_url, error="L")
    return {
        "url": route.navigation_url,
        "qr_code": code.png_data_uri(scale=_QR_MODULE_PX),
        "remark": LINK_REMARK,
    }
