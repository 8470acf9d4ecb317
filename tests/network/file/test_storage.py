import contextlib
import mmap
import pickle
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.network.file import storage
from hybridroute.network.file.tables import arrays_of
from hybridroute.network.model import load_network
from tests.maps import Map
from tests.processes import modules_loaded_by

# Integers that are only ever compared, and index nothing.
LABELS = {
    "ways.osm_id",
    "addresses.houses.value",
    "addresses.way_street",
    "addresses.entries.street",
}
OPTIONAL = {"addresses.entries.state", "order"}  # single arrays that format 1 lacks


@pytest.fixture(scope="module")
def network():
    town = Map(A=(0, 0), B=(300, 0), C=(300, 300), D=(600, 0), H=(100, 9), V=(200, 99))
    town.way("AB", "BC", "CA", "BD", name="Kirchgasse", ref="L 1")
    town.tag("V", place="village", name="Au")
    town.nodes |= {"P": (700, 0), "Q": (800, 0)}
    town.way("DP", highway="service").way("PQ", access="private")
    town.way("CD", access="no", access__conditional="yes @ Su")
    town.way("VD", highway=None, waterway="river").tag("B", highway="mini_roundabout")
    return town.tag("H", addr__street="Kirchgasse", addr__housenumber="1").build()


@pytest.fixture(scope="module")
def content(network, tmp_path_factory):
    path = tmp_path_factory.mktemp("network") / "town.hrn"
    network.save(path)
    return path.read_bytes()


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "town.hrn"
        path.unlink(missing_ok=True)
        path.write_bytes(content)
        return load_network(path)

    return load


def resealed(content):
    return content[:12] + struct.pack("<I", zlib.crc32(content[16:])) + content[16:]


def with_array(content, name, change):
    about, arrays = storage.decode(content, "")
    arrays[name] = change(arrays[name].copy())
    return b"".join(storage.encode(about, {k: v for k, v in arrays.items() if v is not None}))


def test_a_network_comes_back_mapped_aligned_and_read_only(network, content, load):
    loaded = load(content)
    assert (loaded.name, loaded.report) == (network.name, network.report)
    assert (loaded.bounds, loaded.credits) == (network.bounds, network.credits)
    for built, mapped in zip(arrays_of(network).values(), arrays_of(loaded).values(), strict=True):
        np.testing.assert_array_equal(built, mapped, strict=True)
        assert built.flags.c_contiguous
        assert not built.flags.writeable
        assert not mapped.flags.writeable
        assert not mapped.size or mapped.ctypes.data % 64 == 0
    assert isinstance(loaded.edges.link.base.base.obj, mmap.mmap)


def test_a_network_travels_as_the_bytes_of_its_file(network, content):
    message = pickle.dumps(network)
    assert content in message
    assert pickle.loads(message).report == network.report


def test_opening_a_file_imports_nothing_heavy(content, tmp_path):
    path = tmp_path / "town.hrn"
    path.write_bytes(content)
    modules = modules_loaded_by("import hybridroute; hybridroute.load_network(sys.argv[1])", path)
    assert "numpy" in modules
    assert {"scipy", "osmium", "rasterio", "numba", "pandas"}.isdisjoint(modules)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda whole: b"", "is empty"),
        (lambda whole: whole[:5], "cut short"),
        (lambda whole: whole[:-1], "cut short"),
        (lambda whole: whole + b"\n", "checksum"),
        (lambda whole: whole[:-1] + b"\1", "checksum"),
        (lambda whole: whole.replace(b"\r\n", b"\n"), "not a network file"),
        (lambda whole: b"<?xml version='1.0'?><osm/>", "not a network file"),
        (lambda whole: whole[:8] + b"\3" + whole[9:], "format 3, from a newer hybridroute"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(content, load, damage, cause):
    with pytest.raises(InputError, match=cause):
        load(damage(content))


def test_an_absent_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "absent.hrn", tmp_path):
        with pytest.raises(InputError, match="Cannot read the network file"):
            load_network(path)


def unchecked(content, load, names, change):
    """The arrays that a file opens with, each changed in turn."""
    found = set()
    for name in names:
        with contextlib.suppress(InputError):
            load(with_array(content, name, change))
            found.add(name)
    return found


@pytest.mark.parametrize(
    "change",
    [
        lambda array: None,
        lambda array: array.astype(np.uint16 if array.dtype != np.uint16 else np.int32),
        lambda array: array[:-1],
        lambda array: array.reshape(-1, 1),
    ],
    ids=["absent", "other type", "shorter", "other shape"],
)
def test_every_array_must_be_there_with_its_type_and_length(network, content, load, change):
    free = OPTIONAL & set(arrays_of(network)) if change(np.zeros(1)) is None else set()
    assert unchecked(content, load, arrays_of(network), change) == free


@pytest.mark.parametrize(
    ("kind", "value", "free"),
    [
        ("f", np.nan, set()),
        ("f", 1e30, set()),
        ("f", -1e30, set()),
        ("i", -2, LABELS),
        ("i", 2**31 - 1, LABELS),
    ],
)
def test_no_index_or_figure_may_be_out_of_range(network, content, load, kind, value, free):
    def spoil(array):
        array.flat[-1] = value
        return array

    names = [name for name, array in arrays_of(network).items() if array.dtype.kind == kind]
    assert unchecked(content, load, names, spoil) == free


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("edges.duration_s", np.zeros_like),
        ("turns.to_edge", lambda array: array[::-1]),
        ("points.height_m", lambda array: np.arange(len(array), dtype=np.float32)),
        ("edges.forward", lambda array: (array.view(np.uint8) * 2).view(bool)),
    ],
)
def test_a_graph_that_could_mislead_a_search_is_refused(content, load, name, change):
    with pytest.raises(InputError, match=name):
        load(with_array(content, name, change))


@given(data=st.data())
def test_any_header_with_a_good_checksum_opens_or_is_refused(content, load, data):
    header_end = 32 + struct.unpack_from("<Q", content, 24)[0]
    at = data.draw(st.integers(16, 40) | st.integers(16, header_end))
    noise = data.draw(
        st.binary(max_size=8) | st.text('0123456789-.e[]{}",', max_size=8).map(str.encode)
    )
    with contextlib.suppress(InputError):
        opened = load(resealed(content[:at] + noise + content[at + len(noise) :]))
        assert opened.turns.to_edge.max() < len(opened.edges.link)


def test_an_interrupted_save_leaves_the_old_file_whole(network, tmp_path, monkeypatch):
    def interrupted(*_):
        yield b"half"
        raise KeyboardInterrupt

    path = tmp_path / "town.hrn"
    path.write_bytes(b"old")
    monkeypatch.setattr(storage, "encode", interrupted)
    with pytest.raises(KeyboardInterrupt):
        network.save(path)
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]
