"""Reading an instance from JSON or from a dict, and naming any field at fault."""

import difflib
import functools
import itertools
import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

import msgspec
import numpy as np

from hybridroute._compute.arrays import Floats
from hybridroute._files import StrPath, read_json
from hybridroute.errors import InputError
from hybridroute.solver.paper.instances.instance import Corners, Instance
from hybridroute.solver.paper.instances.sampling import sample

InstanceLike = Instance | Mapping[str, Any] | StrPath

MAX_BYTES = 256_000_000
# Between these, no exchange rate and no product of a rate and a charge can overflow.
LARGEST = 1e30
SMALLEST = 1e-100

_Amount = Annotated[float, msgspec.Meta(ge=0, le=LARGEST)]
_Signed = Annotated[float, msgspec.Meta(ge=-LARGEST, le=LARGEST)]
_Filled = msgspec.Meta(min_length=1)


class _Edge(msgspec.Struct, rename={"tail": "from", "head": "to"}):
    tail: str | int
    head: str | int
    fuel: Annotated[list[_Amount], _Filled] | _Amount
    battery: Annotated[list[_Signed], _Filled] | _Signed


class _Document(msgspec.Struct):
    capacity: _Amount
    initial: _Amount
    source: str | int
    target: str | int
    edges: list[_Edge]
    final: _Amount = 0.0
    spill: bool = False


# The α of each value of a sampled function, by its edge and "fuel" or "battery".
_Spacings = dict[tuple[int, str], Sequence[float]]


def load_instance(instance: InstanceLike, *, tolerance: float = 1e-4) -> Instance:
    """The instance in a JSON file or a dict.

    In a dict, `fuel` and `battery` may also be functions of α. Each is replaced by straight pieces
    that stray from it by at most `tolerance` times its largest magnitude.
    """
    if isinstance(instance, Instance):
        return instance
    if not 0 < tolerance < 1:
        raise InputError(f"The tolerance must be above 0 and below 1, not {tolerance}.")
    spacings: _Spacings = {}
    if isinstance(instance, str | os.PathLike):
        what = f"The instance {instance}"
        content = read_json(instance, "instance", max_bytes=MAX_BYTES)
    else:
        what, content = "The instance", _plain_document(instance, spacings, tolerance)
    try:
        _refuse_slips(content)
        return _build(msgspec.convert(content, _Document), spacings)
    except msgspec.ValidationError as error:
        raise InputError(f"{what} is malformed: {_reword(str(error))}.") from error
    except UnicodeEncodeError as error:
        raise InputError(f"{what} is malformed: {error.object!r:.80} is not text.") from error


def _plain_document(document: Any, spacings: _Spacings, tolerance: float) -> Any:
    """A copy with numpy values and functions as plain numbers. What is malformed is left as is."""
    if not isinstance(document, Mapping):
        return document
    document = {key: _plain(value) for key, value in document.items()}
    edges = document.get("edges")
    for index, edge in enumerate(edges if isinstance(edges, list) else []):
        if isinstance(edge, Mapping):
            edges[index] = edge = {key: _plain(value) for key, value in edge.items()}
            for key in ("fuel", "battery"):
                if callable(edge.get(key)):
                    spacings[index, key], edge[key] = sample(
                        edge[key], f"edges[{index}].{key}", tolerance=tolerance
                    )
    return document


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [item.item() if isinstance(item, np.generic) else item for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _refuse_slips(document: Any) -> None:
    """Other keys are ignored, unless one looks like a misspelling of a key that is absent."""
    if not isinstance(document, Mapping):
        return
    edges = document.get("edges")
    parts: list[tuple[Any, type[msgspec.Struct], str]] = [(document, _Document, "")]
    if isinstance(edges, list):
        parts += [(edge, _Edge, f" - at `$.edges[{index}]`") for index, edge in enumerate(edges)]
    for part, kind, where in parts:
        known = kind.__struct_encode_fields__
        if isinstance(part, Mapping) and (absent := [key for key in known if key not in part]):
            for key in part.keys() - set(known):
                if near := difflib.get_close_matches(str(key).lower()[:80], absent, cutoff=0.78):
                    raise msgspec.ValidationError(
                        f"unknown key {key!r:.80} (try {near[0]!r}){where}"
                    )


def _reword(message: str) -> str:
    """A msgspec "Problem - at `$.field`" with the field first."""
    problem, found, field = message.rpartition(" - at `$")
    if not found:
        problem, field = message, ""
    problem = problem.replace("Object missing required field", "missing key")
    problem = problem.replace("`float`", "a finite number")
    problem = problem[0].lower() + problem[1:]
    return f"{field.strip('.`')}: {problem}" if field else problem


def _build(document: _Document, spacings: _Spacings) -> Instance:
    for key, charge in (("initial", document.initial), ("final", document.final)):
        if charge > document.capacity:
            raise msgspec.ValidationError(
                f"{charge} is above the capacity, {document.capacity} - at `$.{key}`"
            )
    numbers: dict[str, int] = {}
    ends = [
        numbers.setdefault(str(name), len(numbers))
        for edge in document.edges
        for name in (edge.tail, edge.head)
    ]
    source, target = str(document.source), str(document.target)
    for key, name in (("source", source), ("target", target)):
        if name not in numbers and (numbers or source != target):
            raise msgspec.ValidationError(f"no edge starts or ends at {name!r:.80} - at `$.{key}`")
    numbers.setdefault(source, 0)
    _refuse_misspelt_node(list(numbers), [*ends, numbers[source], numbers[target]])
    capacity, initial, final = _flush([document.capacity, document.initial, document.final])
    return Instance(
        nodes=tuple(numbers),
        tail=np.array(ends[0::2], dtype=np.int64),
        head=np.array(ends[1::2], dtype=np.int64),
        curves=_curves(document.edges, spacings),
        source=numbers[source],
        target=numbers[target],
        capacity=float(capacity),
        initial=float(initial),
        final=float(final),
        spill=document.spill,
    )


def _refuse_misspelt_node(names: list[str], mentions: list[int]) -> None:
    """A node that is named once is on no path. If it looks like another, that was not meant."""
    looks = [unicodedata.normalize("NFKC", name).casefold().strip().rstrip(".") for name in names]
    alike = Counter(looks)
    for node, count in Counter(mentions).items():
        if count == 1 and alike[looks[node]] > 1:
            other = next(i for i, look in enumerate(looks) if look == looks[node] and i != node)
            edge, end = divmod(mentions.index(node), 2)
            raise msgspec.ValidationError(
                f"{names[node]!a:.80} occurs only here and looks like {names[other]!a:.80}; spell "
                f"them alike, or rename one - at `$.edges[{edge}].{('from', 'to')[end]}`"
            )


def _curves(edges: list[_Edge], spacings: _Spacings) -> Corners:
    """Both functions of each edge at every α where either has a value."""
    alphas, fuels, batteries = [], [], []
    for index, edge in enumerate(edges):
        fuel, battery = _two_or_more(edge.fuel), _two_or_more(edge.battery)
        alpha = spacings.get((index, "fuel")) or _evenly(len(fuel))
        other = spacings.get((index, "battery")) or _evenly(len(battery))
        if alpha != other:
            both = sorted({*alpha, *other})
            fuel = np.interp(both, alpha, fuel).clip(min=0).tolist()
            battery = np.interp(both, other, battery).tolist()
            alpha = both
        alphas.append(alpha)
        fuels.append(fuel)
        batteries.append(battery)
    first = np.cumsum([0, *map(len, alphas)])
    join = itertools.chain.from_iterable
    return Corners(first, _flush(join(alphas)), _flush(join(fuels)), _flush(join(batteries)))


def _two_or_more(values: list[float] | float) -> list[float]:
    values = values if isinstance(values, list) else [values]
    return values * 2 if len(values) == 1 else values


@functools.lru_cache(maxsize=64)
def _evenly(count: int) -> Sequence[float]:
    return tuple(step / (count - 1) for step in range(count))


def _flush(values: Iterable[float]) -> Floats:
    array = np.fromiter(values, dtype=np.float64)
    return np.where(np.abs(array) < SMALLEST, 0.0, array)
