import pytest

from commission.errors import InputError
from commission.importers.text import decode, encode_like, read_text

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


@pytest.mark.parametrize(
    "words",
    [
        "Außenkran Süd, Größe 2, Tür1, ÄÖÜäöüß",
        "0.024 kg·m², 40 °C, 40 ºC, 20 µs, 5 m³/h, 1450 min-¹, 1\xa0450, ±5 × ½, ¾, Ø500, Rad-Ø",
        "„Kran“ – SINAMICS® für 5 €",
        "Convoyeur à bande, côté arrière, 2ème manœuvre créée, l’entrée",
        "Grúa pórtico nº 2, pequeño",
        "Elevação, estações, velocità più",
        "Grúa n.º 3, 2.ª planta, 90 º, Mª José, 3 ó 4, ¿qué carga?, ¡ojo!",
        "ímã permanente, turno da manhã, norma alemã, lã de rocha, maçã",
        "più_veloce, 1450 min¯¹, 24 s–¹",
        "Løftebånd, kääntöpöytä, travers på kaj",
    ],
)
def test_western_text_in_windows_1252_is_read(words):
    assert decode(words.encode("cp1252"), "axis.toml") == words


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        (encoding, name)
        for encoding, names in {
            "cp1251": "Кран Ось АИР132М4 5А132S М1 №1",
            "cp866": "Кран",
            "cp1253": "Γερανός",
            "cp1255": "מנוף",
            "gbk": "起重机 泵 输送带1",
            "big5": "起重機",
            "cp932": "クレーン 搬送 軸",
            "cp949": "크레인",
            "cp1250": "Dźwig Przenośnik Wciągarka Żuraw młyn Jeřáb Čerpadlo převodovka Emelő Bandă",
            "iso8859-2": "żuraw Oś_1 Mătase",
            "cp1254": "Taşıyıcı Değirmen",
            "cp850": "Förderband Kräne Süd",
            "mac-roman": "Förderband Kräne Süd",
        }.items()
        for name in names.split()
    ],
)
def test_another_code_page_is_refused_with_the_line_and_the_fix(encoding, name):
    with pytest.raises(InputError, match=r"^axis\.toml: line 2: .*Save the file as UTF-8"):
        decode(f'format = 1\r\nname = "{name}"\r\n'.encode(encoding), "axis.toml")


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_stray_byte_in_utf_8_is_named_by_its_own_line(mark):
    with pytest.raises(InputError, match=r"^axis\.toml: line 3: a character is damaged"):
        decode(mark + TEXT.encode() + b"# caf\xe9", "axis.toml")


def test_saving_keeps_the_bytes_of_a_word_that_passed_for_western():
    old = '# napęd\r\npause = "3 s"\r\n'.encode("cp1250")
    assert encode_like(old, decode(old, "").replace("3", "4")) == old.replace(b"3", b"4")


@pytest.mark.parametrize("added", ["# 27 Ω", "# Þór"])
def test_saving_turns_to_utf_8_for_what_windows_1252_would_not_bring_back(added):
    assert encode_like(TEXT.encode("cp1252"), TEXT + added) == (TEXT + added).encode()
