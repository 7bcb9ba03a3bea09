"""A standard basis or a module of syzygies, as Singular prints it or as we have written it."""

import re

from lsss_bridge.plugin import InputError, Location, Source, languages

_OURS = re.compile(r"\s*ring\s[^;]*;\s*ideal\s+sol\s*=([^;]*);\s*")
_LINE = re.compile(r"\s*\w+\[([0-9]+)(?:,([0-9]+))?\]=(.*)")
_COMMA = re.compile(r",(?![-0-9,]*\])")
_TOKEN = re.compile(r"[0-9/]*[A-Za-z]\w*")
_SHORT = re.compile(r"(?<!\w)[0-9]+[A-Za-z]")
_LONG = re.compile(r"[\^_\[]|(?<![\w)])[0-9]+\*")


def read_answer(language: languages.IdealLanguage, source: Source) -> languages.Answer:
    text = re.sub(r"//.*", "", source.read().decode(errors="replace"))
    text = re.sub(r"(?<=\w)\(([-0-9,]+)\)", r"[\1]", text)
    if ours := _OURS.fullmatch(text):
        return language.read_generators(source, _COMMA.split(ours[1]))
    lines = [_LINE.fullmatch(line) for line in text.splitlines() if line.strip()]
    found = [line for line in lines if line]
    if not found or len(found) < len(lines) or re.search(r"gen\[|=\[", text):
        cause = "this is not an ideal or a matrix as Singular shows one"
        hint = "Save what `std(eqs);` or `matrix(syz(A));` shows, without `print`."
        raise InputError(cause, hint, Location(source.name))
    is_matrix = bool(found[0][2])
    entries = _spelt_out(source, [line[3].strip() for line in found], is_matrix=is_matrix)
    if not is_matrix:
        return language.read_generators(source, entries)
    rows: dict[str, list[str]] = {}
    for line, entry in zip(found, entries, strict=True):
        rows.setdefault(line[1], []).append(entry)
    return language.read_columns(source, list(rows.values()))


def _spelt_out(source: Source, texts: list[str], *, is_matrix: bool) -> list[str]:
    """If all of a ring's names are letters, Singular prints `2*a^2*b` as `2a2b`. The unknowns of a
    linear polynomial stand outside the brackets, and are never such products."""
    whole = outside = " ".join(texts)
    while (shorter := re.sub(r"\([^()]*\)", " ", outside)) != outside:
        outside = shorter
    has_long_unknown = not is_matrix and re.search(r"[A-Za-z]\w", outside)
    if _LONG.search(whole) or has_long_unknown:
        return texts
    if not _SHORT.search(whole) and (doubtful := re.search(r"[A-Za-z]\w+", whole)):
        cause = f"`{doubtful[0]}` could be a name, or a product in Singular's short form"
        raise InputError(cause, "Type `short = 0;` before it is printed.", Location(source.name))

    def product(token: re.Match[str]) -> str:
        text = re.sub(r"(?<=[A-Za-z])(?=[0-9])", "^", token[0])
        return re.sub(r"(?<=\w)(?=[A-Za-z])", "*", text)

    return [_TOKEN.sub(product, text) for text in texts]
