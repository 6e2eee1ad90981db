"""The text of a file that does not say how it is encoded."""

import codecs
from dataclasses import dataclass

from xlcopula.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("äöüßé", "àâæçèéêëîïôœùûü", "áéíñóúü", "àèéìòù", "áàâãçéêíóôõú", "åäöæøé", "áðéíóúýþæö")
_POLISH, _CZECH_AND_SLOVAK = "ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž"
#: Each code page with the letters, beyond A to Z, of the languages written in it.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": (_POLISH, _CZECH_AND_SLOVAK, "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ",),
    "cp1253": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",),
    "cp1254": ("çğıöşüi̇",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": _WESTERN,
    "cp852": (_POLISH, _CZECH_AND_SLOVAK),
    "mac_roman": _WESTERN,
}
_SIGNS = set("\u00a0€£§°±×µ–—‘’“”„…")


@dataclass(frozen=True)
class Reading:
    encoding: str
    text: str
    #: Its letters could all be those of one language.
    plausible: bool = True


def readings(content: bytes, encoding: str | None = None) -> list[Reading]:
    """The different texts that the bytes may stand for, the likeliest first."""
    encoding = _evident_encoding(content) or encoding
    try:
        return [Reading(encoding or "utf-8", content.decode(encoding or "utf-8"))]
    except LookupError:
        raise InputError(f"--encoding {encoding} is not known; try one such as cp1250") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not {encoding} text: {error}") from None
    found: dict[str, Reading] = {}
    for code_page, alphabets in _ALPHABETS.items():
        text = content.decode(code_page, errors="replace")
        letters = {each for each in set(text.lower()) if not each.isascii()} - _SIGNS
        plausible = any(letters <= set(alphabet) for alphabet in alphabets)
        if "\ufffd" not in letters and (text not in found or plausible > found[text].plausible):
            found[text] = Reading(code_page, text, plausible)
    return sorted(found.values(), key=lambda reading: not reading.plausible)


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every digit and separator has a zero byte beside it.
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > len(content[:4096]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
