"""Which column of a table of positions holds what."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from varbt.reading.layouts.positions.column_words import COSTS, CURRENT, ROLES, TRADE_STEMS, TRADES
from varbt.reading.layouts.positions.currencies import split_currency
from varbt.reading.layouts.positions.scales import split_scale
from varbt.reading.spelling import TOKEN, fold, is_number, plain

NAMING = ("ticker", "isin", "code", "name")
AMOUNTS = ("quantity", "value", "amount", "face")
PLAIN_NUMBER = re.compile(
    r"-?(\$?)(?:[0-9]{1,30}|[1-9][0-9]{0,2}(?:,[0-9]{3}){1,9})(?:\.[0-9]{1,30})?"
)
"""The commonest spellings, which need no taking apart."""
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


@dataclass(frozen=True)
class Title:
    """One name in a header."""

    text: str
    word: str
    """The name as the vocabulary has it."""
    currency: str
    is_cost: bool
    forms: tuple[str, ...]
    """The name, folded, with and without what it has in brackets."""
    scale: float = 1.0

    @property
    def is_of_trades(self) -> bool:
        """Whether a list of trades would have it."""
        return self.word in TRADES or TRADE_STEMS.match(self.word) is not None


@lru_cache(maxsize=4096)
def read_title(text: str) -> Title:
    """`Mkt Val (Market Value)` is a value; `Value (cost)` and `Value (%)` are not."""
    scale, rest = split_scale(text[:200])
    if scale > 1 and (title := _unscaled(rest)).word in _AMOUNTS:
        return replace(title, text=text, scale=scale)
    return _unscaled(text)


def _unscaled(text: str) -> Title:
    currency, bare = split_currency(plain(text[:200]))
    is_cost = not COSTS.isdisjoint(map(fold, TOKEN.findall(bare)))
    forms = [text, bare]
    if not is_cost and ("%" not in bare or fold(_BRACKETS.sub("", bare)) not in _MONEY):
        forms += [_BRACKETS.sub("", bare), *_BRACKETS.findall(bare)[:1]]
        forms += [] if currency or "/" not in bare else bare.split("/")[:1]
    word = next((word for word in map(fold, forms) if word in _KNOWN), fold(bare))
    return Title(text, word, currency, is_cost, tuple(map(fold, forms)))


_AMOUNTS = {word for role in AMOUNTS for word in ROLES[role]}
_MONEY = _AMOUNTS | {*ROLES["price"]}
_KNOWN = {word for words in ROLES.values() for word in words} | TRADES


@dataclass(frozen=True)
class Header:
    """The names of a table's columns, and the columns that could play each role, best first."""

    titles: list[Title]
    candidates: dict[str, list[int]]

    @classmethod
    def of(cls, cells: list[str]) -> "Header | None":
        """The header that a line is, if it has two known names and no number."""
        titles = [read_title(cell) for cell in cells]
        if sum(t.word in _KNOWN or t.is_of_trades for t in titles) < 2 or any(
            map(is_number, cells)
        ):
            return None
        ranked = {
            role: sorted(
                (bool(title.currency), title.scale, words.index(title.word), i)
                for i, title in enumerate(titles)
                if title.word in words
            )
            for role, words in ROLES.items()
        }
        roles = {role: [i for *_, i in found] for role, found in ranked.items() if found}
        if roles.keys().isdisjoint(NAMING) and {"quantity", "price", "value"} <= roles.keys():
            # The names are in the first column, or in the last of the unnamed ones before it.
            first = max(next(i for i, cell in enumerate(cells) if cell) - 1, 0)
            roles |= {} if titles[first].word in _KNOWN else {"name": [first]}
        return cls(titles, roles)

    @cached_property
    def words(self) -> set[str]:
        """Its names as the vocabulary has them."""
        return {title.word for title in self.titles}

    def has(self, *roles: str) -> bool:
        """Whether a column could play any of these roles."""
        return any(role in self.candidates for role in roles)

    @property
    def lists_holdings(self) -> bool:
        """Whether one column could say what is held, and another how much."""
        naming, amounts = (
            {i for role in roles for i in self.candidates.get(role, ())}
            for roles in (NAMING, AMOUNTS)
        )
        return bool(naming and amounts) and len(naming | amounts) > 1

    @cached_property
    def has_own_names(self) -> bool:
        """Whether it has `name`, and `quantity` or `value` in those words, or a face alone."""
        by_face = self.has("face") and not self.has("quantity", "value", "amount")
        return "name" in self.words and (by_face or bool(self.words & {"quantity", "value"}))

    @property
    def is_current(self) -> bool:
        """Whether it states today's price or value, as no list of trades does."""
        return not self.words.isdisjoint(CURRENT)

    @property
    def has_costs(self) -> bool:
        """Whether it states what was paid, or has been gained since."""
        return any(title.is_cost for title in self.titles)
