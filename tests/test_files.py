import pytest

from hybridroute._files import read_toml
from hybridroute.errors import InputError


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1252", "€"),
        ("cp1252", "Jürgens Mégane – größer"),
        ("cp1250", "zł"),
        ("cp1250", "Kč"),
        ("cp1250", "Škoda Michała"),
        ("cp1251", "Моя машина"),
        ("cp932", "私のプリウス"),
        ("gbk", "我的车"),
    ],
)
def test_a_windows_code_page_is_read_and_named(tmp_path, caplog, page, text):
    (tmp_path / "a.toml").write_bytes(f'name = "{text}"\r\nmass = 1.5\r\n'.encode(page))
    assert read_toml(tmp_path / "a.toml", "file") == {"name": text, "mass": 1.5}
    assert f"as {page}" in caplog.text


def test_utf_8_with_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "a.toml").write_bytes('name = "Jürgen"\n'.encode() + b"# caf\xe9")
    with pytest.raises(InputError, match=r"Line 2 .* not Unicode"):
        read_toml(tmp_path / "a.toml", "file")


def test_a_code_page_that_shows_only_in_comments_needs_no_word(tmp_path, caplog):
    (tmp_path / "a.toml").write_bytes("area = 2.4  # m², größer".encode("cp1252"))
    assert read_toml(tmp_path / "a.toml", "file") == {"area": 2.4}
    assert not caplog.text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fuel_per_l = 1,75  # 1.2", "Line 2 .* Write 1.75, with a decimal point\\."),
        ("mass_kg = 1,624", "Line 2 .* or 1624 for thousands"),
        ("road_load = [83,7; 3,85; 0,278]", "Line 2 .* Write 83.7"),
        ("name = my car", "not valid TOML"),
    ],
)
def test_a_decimal_comma_is_named_with_its_line(tmp_path, line, message):
    (tmp_path / "a.toml").write_text(f'note = "1,5"\n{line}\n')
    with pytest.raises(InputError, match=message):
        read_toml(tmp_path / "a.toml", "file")
