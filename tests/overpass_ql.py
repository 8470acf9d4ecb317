"""What Overpass would find in a file, for the part of its language that our query uses."""

import functools
import re

import numpy as np
import osmium
import shapely

_KINDS = {"n": "node", "w": "way", "r": "relation"}
_STATEMENT = re.compile(
    r"""\s*(?: (?P<open>\() | (?P<minus>-) | out\ (?P<out>[\w ]+);
    | (?: (?P<close>\)) | (?P<kind>node|way|rel)? (?:\.(?P<input>\w+))?
          (?P<filters>(?:\[[^]]*\] | \([^)]*\))*) ) (?:->\.(?P<name>\w+))? ; )""",
    re.VERBOSE,
)


def run_query(query, path):
    """The elements of the reply. A statement that is not understood is an error."""
    if path is None:
        return []
    data, sets, reply = _Data.of(path), {}, []
    groups, at = [[]], query.index(";") + 1
    while at < len(query):
        statement = _STATEMENT.match(query, at)
        at = statement.end()
        if statement["open"]:
            groups.append([])
        elif statement["minus"]:
            groups[-1].append("-")
        elif statement["out"]:
            show = data.centred if "center" in statement["out"] else data.elements.get
            reply += map(show, sorted(sets["_"]))
        else:
            found = _combine(groups.pop()) if statement["close"] else data.select(statement, sets)
            sets[statement["name"] or "_"] = found
            groups[-1].append(found)
    return reply


def _combine(group):
    return group[0] - group[2] if "-" in group else set().union(*group)


class _Data:
    """A file's elements by (type, id)."""

    @classmethod
    @functools.cache
    def of(cls, path):
        return cls(path)

    def __init__(self, path):
        self.elements, self.members, self.with_key = {}, {}, {}
        for item in osmium.FileProcessor(str(path)):
            key = _KINDS[item.type_str()], item.id
            element = {"type": key[0], "id": item.id, "tags": dict(item.tags) if item.tags else {}}
            if item.is_node():
                element |= {"lon": item.lon, "lat": item.lat}
            elif item.is_way():
                element["nodes"] = [node.ref for node in item.nodes]
                self.members[key] = [("node", node) for node in element["nodes"]]
            else:
                members = [(_KINDS[m.type], m.ref, m.role) for m in item.members]
                element["members"] = [{"type": t, "ref": r, "role": role} for t, r, role in members]
                self.members[key] = [member[:2] for member in members]
            self.elements[key] = element
            for name in element["tags"]:
                self.with_key.setdefault(name, set()).add(key)
        self.inside = functools.lru_cache(1)(self._inside)

    def select(self, statement, sets):
        found = [sets[statement["input"]]] if statement["input"] else []
        tests = re.findall(r'\[(!?)"(.*?)"(?:([~=])"(.*?)")?\]', statement["filters"])
        found += [self.with_key.get(name, set()) for lacks, name, _, _ in tests if not lacks]
        for text in re.findall(r"\((.*?)\)", re.sub(r"\[.*?\]", "", statement["filters"])):
            found.append(self.inside(text) if text.startswith("poly") else self._linked(text, sets))
        return {
            key
            for key in set.intersection(*found)
            if key[0].startswith(statement["kind"] or "")
            and all(_passes(self.elements[key]["tags"], *test) for test in tests)
        }

    def centred(self, key):
        nodes = [self.elements[node] for node in self.members[key] if node in self.elements]
        at = np.array([(node["lon"], node["lat"]) for node in nodes])
        lon, lat = (round(x, 7) for x in ((at.min(axis=0) + at.max(axis=0)) / 2).tolist())
        kept = {name: self.elements[key][name] for name in ("type", "id", "tags")}
        return {**kept, "center": {"lon": lon, "lat": lat}}

    def _inside(self, text):
        corners = np.array(text.split('"')[1].split(), float).reshape(-1, 2)
        nodes = [element for element in self.elements.values() if element["type"] == "node"]
        places = np.array([(node["lat"], node["lon"]) for node in nodes])
        holds = shapely.contains_xy(shapely.Polygon(corners), places)
        found = {("node", nodes[at]["id"]) for at in np.flatnonzero(holds)}
        for _ in ("ways", "relations"):
            found |= {key for key, members in self.members.items() if not found.isdisjoint(members)}
        return found

    def _linked(self, text, sets):
        link, name, role = re.fullmatch(r'(w|r|bw)\.(\w+)(?::"(.*)")?', text).groups()
        if link == "bw":
            return {
                key for key, members in self.members.items() if not sets[name].isdisjoint(members)
            }
        return self.elements.keys() & {
            member
            for key in sets[name]
            for at, member in enumerate(self.members[key])
            if role is None or self.elements[key]["members"][at]["role"] == role
        }


def _passes(tags, lacks, name, operator, value):
    if lacks:
        return name not in tags
    return tags[name] == value if operator == "=" else re.search(value, tags[name])
