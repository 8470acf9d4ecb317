"""Which column holds which part of a trip. Such a part is a column's *role*."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from hybridroute._files import nearest_word
from hybridroute.batch.reading.cells import as_text
from hybridroute.errors import InputError

ROWS_ABOVE_HEADER = 50

ROLES = (
    *("from", "to", "from_lat", "from_lon", "to_lat", "to_lon"),
    *("vehicle", "charge", "arrive", "depart", "plug_kwh"),
)

# The surest come first: beside `Origin`, a column `Start` holds a time.
_END_WORDS = {
    "from": ("from", "origin", "orig", "source", "pickup", "start", "begin", "departure"),
    "to": ("to", "destination", "dest", "target", "dropoff", "end", "finish", "arrival"),
}
_PLACE_WORDS = ("address", "location", "place", "point")
_AXIS_WORDS = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude")}
_OTHER_ROLES = {
    **{role: role for role in ("vehicle", "charge", "arrive", "depart")},
    **{role + unit: role for role in ("charge", "arrive") for unit in ("percent", "pct")},
    "plugkwh": "plug_kwh",
}
# The first that fits counts: "Car battery" is a charge.
_LOOKALIKES = {
    "plug_kwh": ("the kWh from a plug", r"(plug|charged|charging).*kwh|kwh.*(plug|charg)|^plug$"),
    "charge": ("the charge", r"\bsoc\b|\bcharge\b|\bbatt|akku|ladestand|ladezustand"),
    "depart": ("a date and a time", r"\bdepart(ure|ed|s)?\b|\bstart(ed)? (time|at)\b|abfahrt"),
    "vehicle": ("the car", r"\b(cars?|veh|models?|modell|auto)\b|fahrzeug|voiture|v[eé]h[ií]c"),
}
_NO_LOOKALIKE = re.compile(r"\b(id|no|nr|number|plate|year|end|final|arrival|capacity|size)\b")
_MOST_LISTED = 12


def _key(name: object) -> str:
    return re.sub(r"[\W_]", "", as_text(name).casefold())


def _spellings(end: str, keys: Collection[str]) -> Iterator[dict[str, str]]:
    """The ways to name one end of a trip, surest first. Each gives the roles of some headers."""
    axes = {name: f"{end}_{axis}" for axis, names in _AXIS_WORDS.items() for name in names}
    yield {end: end} | {end + name: role for name, role in axes.items()}
    for word in _END_WORDS[end]:
        places = [word + place for place in _PLACE_WORDS if word + place in keys] or [word]
        degrees = {key: role for name, role in axes.items() for key in (word + name, name + word)}
        yield dict.fromkeys(places, end) | degrees


@dataclass(frozen=True)
class Naming:
    """The headers that a user names: for some roles, and for the chains. "" turns a role off."""

    headers: Mapping[str, str] = field(default_factory=dict)
    chain: str | None = None

    @classmethod
    def parse(cls, options: Iterable[str], chain: str | None = None) -> "Naming":
        """From texts such as `charge=SoC`."""
        roles = {_key(role): role for role in ROLES}
        roles |= {"origin": "from", "destination": "to", "car": "vehicle"}
        headers: dict[str, str] = {}
        for option in options:
            name, equals, header = option.partition("=")
            role = roles.get(_key(name))
            if not (equals and role):
                raise InputError(
                    f"--column takes NAME=HEADER, such as charge=SoC, not {option!r}. "
                    f"NAME is one of {', '.join(ROLES)}."
                )
            if headers.setdefault(role, header.strip()) != header.strip():
                raise InputError(f"--column names two columns for {role}. Give one.")
        if headers.get("plug_kwh") and chain is None:
            raise InputError("A column for plug_kwh needs --chain, which carries the charge on.")
        return cls(headers, chain)

    def doubt(self, cells: Sequence[object]) -> int | None:
        """None if a row is no header, 0 if it names both ends surely, and else 1."""
        keys = self._free_keys(cells)
        ranks = [self._spelling(end, cells, keys)[0] for end in _END_WORDS]
        return None if None in ranks else int(any(ranks))

    def no_header(self) -> InputError:
        """The error for a table in which no row is a header."""
        named = [name for role, name in self.headers.items() if role.startswith(("from", "to"))]
        advice = 'Name other headers as in --column from=Depot --column to="Delivery address".'
        if named:
            advice = f"--column names {' and '.join(map(repr, named))}: check that, for both ends."
        return InputError(
            f"none of its first {ROWS_ABOVE_HEADER} rows is a header with the columns from and to, "
            f"or from_lat, from_lon, to_lat and to_lon. {advice}"
        )

    def positions(self, header: Sequence[str]) -> dict[str, int]:
        """The column of each role that the table has, and of `chain`."""
        keys, roles = self._free_keys(header), dict(_OTHER_ROLES)
        for end in _END_WORDS:
            roles |= self._spelling(end, header, keys)[1]
        if self.chain is None:
            del roles["plugkwh"]
        position: dict[str, int] = {}
        for at, key in enumerate(keys):
            role = roles.get(key)
            if role and role not in self.headers and position.setdefault(role, at) != at:
                raise InputError(
                    f"the columns {header[position[role]]!r} and {header[at]!r} mean the same. "
                    "Rename one."
                )
        for role, name in self.headers.items():
            if name:
                position[role] = _the_column(header, name, "--column")
        if self.chain is not None:
            position["chain"] = _the_column(header, self.chain, "--chain")
        return position

    def _free_keys(self, cells: Sequence[object]) -> list[str]:
        taken = {at for name in self.headers.values() for at in _columns_named(cells, name)}
        return ["" if at in taken else _key(cell) for at, cell in enumerate(cells)]

    def _spelling(
        self, end: str, cells: Sequence[object], keys: Sequence[str]
    ) -> tuple[int | None, dict[str, str]]:
        """The first spelling with which a row names an end, and its rank."""
        named = {role for role, name in self.headers.items() if _columns_named(cells, name)}
        for rank, spelling in enumerate(_spellings(end, keys)):
            roles = named | ({spelling.get(key) for key in keys} - set(self.headers))
            if end in roles or {f"{end}_lat", f"{end}_lon"} <= roles:
                return rank, spelling
        return None, {}


def _columns_named(cells: Sequence[object], name: str) -> list[int]:
    exact = [at for at, cell in enumerate(cells) if name and as_text(cell).strip() == name]
    return exact or [at for at, cell in enumerate(cells) if _key(name) and _key(cell) == _key(name)]


def _the_column(header: Sequence[str], name: str, option: str) -> int:
    found = _columns_named(header, name)
    if len(found) > 1:
        raise InputError(f"{option} names {name!r}, and so are {len(found)} columns. Rename one.")
    if found:
        return found[0]
    lowered = {each.lower(): each for each in header}
    near = nearest_word(name, lowered)
    listed = ", ".join(map(repr, header[:_MOST_LISTED])) + ", …" * (len(header) > _MOST_LISTED)
    advice = f"Did you mean {lowered[near]!r}?" if near else f"It has {listed}."
    raise InputError(f"it has no column {name!r} for {option}. {advice}")


def lookalike_notices(
    header: Sequence[str], position: Mapping[str, int], settled: set[str], cars_in: set[int]
) -> Iterator[str]:
    """A notice for each unused column that may hold a role which is neither found nor `settled`.

    `cars_in` are the columns with a preset's name in some cell.
    """
    used = {at for role, at in position.items() if role != "chain"}
    for at, name in enumerate(header):
        role = "vehicle" if at in cars_in else _role_it_looks_like(name)
        if not (name and role) or at in used or role in position or role in settled:
            continue
        yield f"The column {name!r} is not used. {_advice(name, role, 'chain' in position)}"


def _advice(name: str, role: str, has_chains: bool) -> str:
    if _key(name) == "plugkwh":
        return "It counts only with --chain COLUMN"
    if _key(name) == "depart":
        return "None of its cells is a date with a time, such as 2027-01-15 07:30."
    option = f"{role}={name}" if re.fullmatch(r"[\w.-]+", name) else f'"{role}={name}"'
    if role == "plug_kwh" and not has_chains:
        option += " --chain COLUMN"
    return f"If it holds {_LOOKALIKES[role][0]}, add --column {option}"


def _role_it_looks_like(name: str) -> str | None:
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)).casefold()
    fitting = (role for role, (_, pattern) in _LOOKALIKES.items() if re.search(pattern, words))
    return None if _NO_LOOKALIKE.search(words) else next(fitting, None)
