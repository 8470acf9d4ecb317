"""An invented drive: 10 km at 20 m/s on a gentle curve, climbing 200 m."""

from datetime import UTC, datetime

import numpy as np

from hybridroute.ingest.tracks.fixes import Fixes
from tests.maps import METRES_PER_DEGREE


def drive(*, noise_m=0.0, pause_s=0, lon=9.5):
    """One fix a second, with any pause half way."""
    along_m = 20.0 * np.concatenate([np.arange(250), np.full(pause_s, 250), np.arange(250, 501)])
    east, north, up = np.random.default_rng(1).normal(0, noise_m, (3, len(along_m)))
    lat = 47.1 + (north + 8000 * (1 - np.cos(along_m / 8000))) / METRES_PER_DEGREE
    east_deg = (east + 8000 * np.sin(along_m / 8000)) / METRES_PER_DEGREE / np.cos(np.radians(47.1))
    time_s = 1.7e9 + np.arange(len(along_m))
    return Fixes((lon + east_deg + 180) % 360 - 180, lat, 500 + along_m / 50 + up, time_s)


def moves(*steps, noise_m=1.0):
    """One fix a second, for steps of (seconds, km/h east, km/h north)."""
    seconds, *kmh = np.transpose(steps)
    along_m = np.repeat(kmh, seconds.astype(int), axis=1).cumsum(axis=1) / 3.6
    east, north = along_m + np.random.default_rng(2).normal(0, noise_m, along_m.shape)
    lon, lat = 9.5 + east / METRES_PER_DEGREE, north / METRES_PER_DEGREE
    return Fixes(lon, lat, np.full(len(lon), 500.0), 1.7e9 + np.arange(len(lon)))


def gpx_text(*tracks):
    return f"<gpx>{''.join(map(track_text, tracks))}</gpx>"


def track_text(fixes):
    points = "".join(
        f'<trkpt lat="{lat:.7f}" lon="{lon:.7f}"><ele>{height_m:.1f}</ele>'
        f"<time>{datetime.fromtimestamp(time_s, UTC).isoformat()}</time></trkpt>\n"
        for lon, lat, height_m, time_s in zip(*fixes, strict=True)
    )
    return f"<trk><trkseg>{points}</trkseg></trk>"
