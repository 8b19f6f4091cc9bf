"""Bytes to text."""

import codecs
import re

from systems.files.sheet import Style, tidy
from systems.problems import Findings, fault, refusal

WESTERN = "cp1252"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAVE = "save it as UTF-8 (in Excel, 'CSV UTF-8')"


def decode(file: str, data: bytes, style: Style, found: Findings) -> str:
    """Unicode where the bytes are that, or else a code page. One that is assumed is reported, with a sample."""
    marked = _marked(data)
    for encoding in [marked] if marked else ["utf-8", style.encoding or WESTERN]:
        try:
            text = data.decode(encoding)
            break
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    else:
        fix = _SAVE if marked else f"{_SAVE}, or name its code page, as in {style.setting('encoding', 'cp1257')}"
        raise fault(file, line, None, f"the file is not {encoding.removesuffix('-sig')} text", fix)
    if "\0" in text.rstrip("\0"):
        raise refusal(file, "the file is neither text nor an Excel workbook", _SAVE)
    if encoding == WESTERN and not style.encoding and (odd := re.search(r"[^\0-\x7f]", text)):
        before, after = text[: odd.start()], text[odd.start() : odd.start() + 20]
        sample = re.split(r'[\s,;"]', before[-20:])[-1] + re.split(r'[\t\r\n,;"]', after)[0]
        message = f"the file is not UTF-8, and was read as Western Windows text, which gives '{sample}'"
        found.repair(
            file,
            before.count("\n") + 1,
            None,
            f"{message}. If that is wrong, set {style.setting('encoding', 'cp1257')}",
        )
    return tidy(text.rstrip("\0"))


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 still shows itself: in Latin text every other byte is zero.
    even, odd = data[:400:2], data[1:400:2]
    if len(odd) > 1 and max(even.count(0), odd.count(0)) > 0.6 * len(odd):
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    return None
