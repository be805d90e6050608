"""Finding the market series that a name in a book means."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import PurePath

from varbt.core.command_options import BookOptions
from varbt.core.errors import InputError, suggest
from varbt.reading import Series, Warn, hints_for_pairs, hints_in, read_aliases, read_beside_data

_SEPARATORS = re.compile(r"[\s./-]+")
_EXCHANGE_CODE = re.compile(r"(?i)\s+(?:[a-z]{2}(?:\s+equity)?|equity|index|curncy|comdty)$")


def _spelling(name: str) -> str:
    """BRK.B, brk-b, BRK/B and BRK B are one name."""
    return _SEPARATORS.sub(".", name.strip().casefold())


def _without_exchange(name: str) -> str:
    return _spelling(_EXCHANGE_CODE.sub("", name.strip()))


def _run_together(name: str) -> str:
    """Vendors put a sign before an index, as in ^SPX and $SPX."""
    return _spelling(name).replace(".", "").lstrip("^$")


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, _spelling, _without_exchange, _run_together)
_SURE = 2
"""A match by one of the first spellings needs no warning."""


class Catalogue:
    """The market series, under every name that they answer to."""

    def __init__(self, series: Sequence[Series], aliases: Mapping[str, str] | None = None) -> None:
        self.series = series
        self.guesses: dict[str, str] = {}
        """The names that matched only with a part left out, and the series taken for each."""
        self._indexes: list[dict[str, dict[Series, str]]] = [defaultdict(dict) for _ in _SPELLINGS]
        self._names = list(_names_of(series))
        for name, each in self._names:
            for spell, index in zip(_SPELLINGS, self._indexes, strict=True):
                index[spell(name)].setdefault(each, name)
        self._aliases = {_spelling(name): to for name, to in (aliases or {}).items()}

    def find(self, name: str, *, guess: bool = True) -> Series | None:
        """The series of this name or alias. A name that fits several is an InputError."""
        name = self._aliases.get(_spelling(name), name)
        for step, spell in enumerate(_SPELLINGS[: None if guess else _SURE]):
            found = self._indexes[step].get(spell(name), {})
            if spell is _without_exchange:  # VOD LN is not VOD US.
                bare = spell(name)
                found = {s: n for s, n in found.items() if bare in (_spelling(n), _spelling(name))}
            found = {each: n for each, n in found.items() if each.name == name} or found
            if len(found) > 1:
                raise InputError.of(
                    "book.ambiguous-name", name=name, names=[each.name for each in found]
                )
            for each in found:
                if step >= _SURE:
                    self.guesses[name] = each.name
                return each
        return None

    def is_own_name(self, name: str, series: Series) -> bool:
        """Whether it answers to this name without an alias or a guess."""
        return series in self._indexes[_SURE - 1].get(_spelling(name), {})

    def has_alias(self, name: str) -> bool:
        """Whether --alias says what it means."""
        return _spelling(name) in self._aliases

    def named(self, name: str) -> list[Series]:
        """All the series that answer to this name or alias without a guess."""
        name = self._aliases.get(_spelling(name), name)
        return list(self._indexes[_SURE - 1].get(_spelling(name), {}))

    def nearest(self, name: str) -> str | None:
        """The name of a series that is spelt much like it."""
        known = {_spelling(each.name): each.name for each in self.series}
        return next((known[each] for each in get_close_matches(_spelling(name), known, 1)), None)

    def names(self) -> Iterator[str]:
        """Every name that `find` knows, with aliases first."""
        yield from self._aliases
        yield from dict.fromkeys(name for name, _ in self._names)


def parse_aliases(options: BookOptions, series: Sequence[Series], warn: Warn) -> dict[str, str]:
    """The pairs of --alias: NAME=SERIES, where either may hold an = as ES=F does, or a file."""
    known = {_spelling(name) for name, _ in _names_of(series)}
    found: dict[str, str] = {}
    hints = hints_for_pairs(hints_in(options))
    for text in options.aliases:
        if "=" not in text or os.path.isfile(text):  # noqa: PTH113
            found |= read_beside_data(partial(read_aliases, warn=warn), text, hints)
            continue
        splits = [
            (text[: m.start()].strip(), text[m.end() :].strip()) for m in re.finditer("=", text)
        ]
        if not (fitting := [pair for pair in splits if pair[0] and _spelling(pair[1]) in known]):
            hint = suggest(splits[0][1], (each.name for each in series))
            raise InputError.of("book.bad-alias", text=text, hint=hint)
        if found.setdefault(*fitting[0]) != fitting[0][1]:
            raise InputError.of("book.alias-twice", name=fitting[0][0])
    return found


def _names_of(series: Sequence[Series]) -> Iterator[tuple[str, Series]]:
    """A file's only series also answers to the file's name and to its column's."""
    in_file: dict[str | None, int] = defaultdict(int)
    for each in series:
        in_file[each.file] += 1
    for each in series:
        yield each.name, each
        if ":" in each.name:  # The reader put the file's name before a name that two files have.
            yield each.name.partition(":")[2], each
        if in_file[each.file] == 1:
            stem = each.file and PurePath(each.file.removesuffix(".gz")).stem
            yield from ((name, each) for name in (stem, each.column) if name)
