import pytest

from commission.errors import InputError
from commission.importers.text import read_text

TEXT = 'name = "Förderband"\ninertia = "0.024 kgm²"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_usual_encodings_and_line_ends_give_the_same_text(tmp_path, encoding, line_end):
    path = tmp_path / "axis.toml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path, 1000) == TEXT


def test_windows_1252_is_recognised_from_its_last_byte(tmp_path):
    path = tmp_path / "axis.toml"
    path.write_bytes("# café".encode("cp1252"))
    assert read_text(path, 1000) == "# café"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"x" * 101, "limit of 100 bytes"), (b"PK\3\4\0abcdefgh", "not a text file"), (None, "read")],
)
def test_what_cannot_be_read_names_the_file_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "axis.toml"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=rf"axis\.toml.*{cause}"):
        read_text(path, 100)
