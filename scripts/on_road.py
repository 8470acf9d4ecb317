"""Measured trips of real cars, as the stretches that `hybridroute plan` makes of them.

The data is from Oh, LeBlanc and Peng's Vehicle Energy Dataset, and is no part of this repository.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from regions import DATA

import hybridroute as hr
from hybridroute.ingest.tracks.cleaning import clean_track
from hybridroute.ingest.tracks.fixes import Fixes
from hybridroute.planning.driving.track_course import TrackStretches, track_stretches
from hybridroute.planning.track import time_track

DEFAULT_FOLDER = DATA / "on-road"
SPEED_BANDS_KMH = (0, 30, 45, 60, np.inf)
TEMPERATURE_BANDS_C = (-np.inf, 0, 12, 24, np.inf)
GROUPS = {"hybrid": "hybrids' fuel", "electric": "electricity"}  # the rest:
MIXED = "plug-ins on both"
FUEL_KWH_PER_BATTERY_KWH = 2.7  # to add up a trip on both, measured and modelled alike


def read_trips(folder: Path) -> pd.DataFrame:
    """A row for each trip, with its bands, its group, and what it used in kWh."""
    trips = pd.read_csv(folder / "trips.csv.gz", index_col="trip")
    trips["kmh"] = 60 * trips.km / trips.minutes
    trips["speed"] = pd.cut(trips.kmh, SPEED_BANDS_KMH, right=False)
    trips["temperature"] = pd.cut(trips.temperature_c, TEMPERATURE_BANDS_C, right=False)
    trips["group"] = trips.use.map(GROUPS).fillna(MIXED)
    on_both = 8.903 * trips.fuel_l + FUEL_KWH_PER_BATTERY_KWH * trips.battery_kwh.fillna(0.0)
    trips["measured"] = on_both.where(trips.use != "electric", trips.battery_kwh)
    return trips


def vehicle_of(name: str, folder: Path) -> hr.Vehicle:
    """The preset or the file that the table names."""
    return hr.load_vehicle(folder / name if name.endswith(".toml") else name)


def read_fixes(folder: Path, trips: pd.DataFrame) -> dict[str, Fixes]:
    """The GPS fixes of these trips."""
    columns = ["lon", "lat", "height_m", "time_s"]
    rows = pd.read_csv(folder / "traces.csv.gz", usecols=["trip", *columns]).dropna()
    return {
        trip: Fixes(*(fixes[column].to_numpy(float) for column in columns))
        for trip, fixes in rows[rows.trip.isin(trips.index)].groupby("trip")
    }


def stretches_of(fixes: Fixes) -> TrackStretches:
    """What `plan` drives."""
    line = clean_track(fixes)
    return track_stretches(line, time_track(line, 60 / 3.6))


def total_errors(trips: pd.DataFrame, *keys: str) -> pd.Series:
    """The error of the column `modelled` in each group's total, in percent."""
    sums = trips.groupby(["group", *keys], observed=True)[["modelled", "measured"]].sum()
    return 100 * (sums.modelled / sums.measured - 1)


def band_errors(trips: pd.DataFrame) -> pd.DataFrame:
    """The same in each band of speed and temperature, with each car scaled to its own total."""
    own = trips.groupby(["car", "group"])[["modelled", "measured"]].transform("sum")
    scaled = trips.assign(modelled=trips.modelled * own.measured / own.modelled)
    bands = {key: total_errors(scaled, key).unstack("group") for key in ("speed", "temperature")}
    return pd.concat({key: table.rename(index=str) for key, table in bands.items()})
