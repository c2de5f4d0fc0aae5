"""Tells Western text in Windows-1252 from text in another code page, which no file declares.

Read as Windows-1252, Cyrillic or Chinese is a string of accents, and Polish or Turkish has signs
where no Western language puts them. Guessing which it was would misread short names, so this
only finds the word that gives it away.
"""

import re

_GERMAN = frozenset("äöüß")
_ALPHABETS = (
    "äöüßé",
    "àâçéèêëîïôœùûü",  # French
    "áéíñóúü",  # Spanish
    "àáâãçéêíóôõú",  # Portuguese
    "àéèìòù",  # Italian
    "äåéö",  # Swedish and Finnish
    "åæéø",  # Danish and Norwegian
)
_WORDS_OF_ONE_LETTER = frozenset("àåéèóø")
_SIGNS = re.compile(
    r"""[°²µ±×÷·€®©™‰•…–—’´½\xa0]
    # The rest are letters in other code pages, and count as signs only in their usual places.
    | (?<![^\W\d]) (?:[‚„“‘«»§] | ”(?=[A-Z])) | [“”‘«»] (?![^\W\d])
    | (?<=[a-z]) \xad (?=[a-z])
    | (?:(?<=[\dms])|(?<=ft|in|yd)) ³ (?![^\W\d])
    | (?<![^\d]) (?:[¼¾£¥] (?![^\W\d]) | ¹ (?!\w) | [¡¿] (?=[A-Z]))
    | (?<=[\dNn]) [ºª] (?![a-z]) | º (?=[CF]\b)
    | [Øø] (?=\d)""",
    re.VERBOSE,
)
_SIGNS_IN_A_PHRASE = re.compile(
    r"""(?:(?<=[\dNn]\.)|(?<=\d[ ])) [ºª] (?!\w)  # n.º 3, 2.ª, 90 º
    | (?<=\b[MD]) ª (?!\w)
    | (?<!\w) (?:¿ (?=[^?¿\n]{1,200}\?) | ¡ (?=[^!¡\n]{1,200}!))
    | (?<=\bmin)[¯–]¹ | (?<=\bs)[¯–]¹
    | _""",
    re.VERBOSE,
)
_MISPLACED = re.compile(
    r"è[aeiouk]|[ìòù]\w|ñ(?![aeiouáéíóú])|õ(?!e)|œ(?![iu])|[pt]ø[ei]"
    # Portuguese ends a few words so (ímã, manhã, maçã), and Romanian very many.
    r"|ã[^\Weos]|(?<![hmç])(?<!\bl)ã$"
    r"|\d[^\0-~]\d|[^\0-~]{4}"
)
_WORD = re.compile(r"[\w\x80-\U0010ffff]+")


def foreign_word(text: str) -> re.Match[str] | None:
    """The first word that no Western language would have."""
    judged = set()
    for match in _WORD.finditer(_SIGNS_IN_A_PHRASE.sub(lambda sign: " " * len(sign[0]), text)):
        if not match[0].isascii() and match[0] not in judged:
            if not all(map(_is_western, _SIGNS.sub(" ", match[0]).lower().split())):
                return match
            judged.add(match[0])
    return None


def _is_western(word: str) -> bool:
    accented = {letter for letter in word if not letter.isascii()}
    if accented <= _GERMAN or word in _WORDS_OF_ONE_LETTER:
        return True
    return (
        re.search("[a-z]", word) is not None
        and any(accented <= set(alphabet) for alphabet in _ALPHABETS)
        and not _MISPLACED.search(word)
    )
