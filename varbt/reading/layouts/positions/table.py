"""A table of positions, with each role given to a column."""

import re
from collections import Counter
from difflib import get_close_matches
from functools import cached_property, lru_cache
from itertools import islice

from varbt.core.diagnostics import Diagnostic
from varbt.reading.hints import Hints
from varbt.reading.holdings import ASSET, CASH, FUTURE
from varbt.reading.layouts.positions.column_words import ACCOUNTS, ROLES
from varbt.reading.layouts.positions.currencies import currency_of
from varbt.reading.layouts.positions.headed_blocks import Part
from varbt.reading.layouts.positions.header import NAMING, PLAIN_NUMBER, Header
from varbt.reading.layouts.positions.lines import Sheet
from varbt.reading.layouts.positions.row_words import ACCOUNT_TYPES, CLASSES, LONG, SHORT
from varbt.reading.layouts.positions.scales import SCALE_NAMES
from varbt.reading.spelling import (
    currencies_shown,
    decimal_votes,
    fold,
    is_number,
    voted_mark,
    words_in,
)

_NUMBERS = ("quantity", "value", "amount", "price")
_SAMPLE = 2000
_SILENT_TERMS = ("currency", "multiplier", "proxy", "type")
"""They have a default, so nothing else would show that their column was missed."""


@lru_cache(maxsize=256)
def _sign_in(name: str) -> str:
    return next(filter(currencies_shown, re.findall(r"[A-Z]{0,2}\$|¥|[^\W\d_]+", name)), "")


class Table:
    """The columns of one part of a file."""

    def __init__(self, sheet: Sheet, part: Part, header: Header, hints: Hints) -> None:
        self.sheet, self.part, self.header, self.hints = sheet, part, header, hints
        self.names = [title.text for title in header.titles]
        self.columns: dict[str, int] = {}
        self._marks: dict[int, str] = {}
        for role in sorted(header.candidates, key=lambda role: role not in _NUMBERS):
            free = [i for i in header.candidates[role] if i not in self.columns.values()]
            if fitting := [i for i in free if self._suits(role, i)]:
                # An empty column gives way to a filled one.
                self.columns[role] = next(filter(part.column, fitting), fitting[0])
        if "amount" in self.columns:
            self._place_amount(self.columns.pop("amount"))
        for role in ("value", "price"):
            self._pair_with_currency(role)
        self.is_own = self._is_own()
        self.has_own_labels = self.is_own and header.has_own_names
        """Whether a column with no role is the user's label, and never given one by a guess."""
        if self.has_own_labels:
            self._keep_own_meanings()
        order = dict.fromkeys(("name", *NAMING) if self.has_own_labels else NAMING)
        self.namings = [role for role in order if role in self.columns]
        """The roles that say what is held, best first."""
        self._find_terms()
        self._find_currency()
        self._remark_on_names()

    def _suits(self, role: str, index: int) -> bool:
        """`Position` may be a quantity or a name, and `Side` need not hold sides."""
        word = self.header.titles[index].word
        if role == "side":
            return any(words_in(cell) & (SHORT | LONG) for cell in set(self.part.column(index)))
        if role == "currency" and self.header.has_costs:  # It may be the gain on currencies.
            cells = self.part.column(index)[:_SAMPLE]
            return not (cells and all(re.search(r"\d[.,]\d", cell) for cell in cells))
        if role in _NUMBERS and any(index in self.header.candidates.get(r, ()) for r in NAMING):
            cells = self.part.column(index)[:_SAMPLE]
            is_code = word == "valor" and self.header.has("isin") and self.header.is_current
            return 2 * sum(map(is_number, cells)) > len(cells) and not is_code
        return True

    def _place_amount(self, index: int) -> None:
        """An `Amount` is whichever of quantity and value the table lacks."""
        if "quantity" in self.columns:
            if "value" not in self.columns and not self.header.has_own_names:
                self.columns["value"] = index
        elif "value" in self.columns:
            self.columns["quantity"] = index
        else:
            self.columns["amount"] = index

    @property
    def has_currencies(self) -> bool:
        """Whether a column gives the currency of each price."""
        return not self.columns.keys().isdisjoint(("currency", "local currency", "price currency"))

    def _find_terms(self) -> None:
        """A product's columns go by their own names, where the vocabulary has no others."""
        for name in (each for each in self.sheet.terms if self.is_own and each not in ROLES):
            found = (i for i, title in enumerate(self.header.titles) if fold(name) in title.forms)
            if (index := next(found, None)) is not None:
                self.columns[name] = index

    def _find_currency(self) -> None:
        """Under an unknown name, a column of several currencies would let them pass for one."""
        if self.has_currencies:
            return
        for index in sorted(set(range(len(self.names))) - set(self.columns.values())):
            cells = set(self.part.column(index)) - {"-", "--"}
            if len(cells) > 1 and all(map(currency_of, cells)):
                code = "positions.currency-label-ignored"
                if not self.has_own_labels:
                    self.columns["currency"], code = index, "positions.currency-column-guessed"
                self.sheet.remark(f"the column {self.names[index] or index + 1}", code)
                return

    def _remark_on_names(self) -> None:
        """A scale changes every figure, and so does a term whose name is misspelt."""
        # A short name is a letter away from too many words.
        optional = (n for n, t in self.sheet.terms.items() if not t.is_required and len(n) > 4)
        lacking = [term for term in (*_SILENT_TERMS, *optional) if term not in self.columns]
        for index, title in enumerate(self.header.titles):
            if index in self.columns.values():
                if index == self.columns.get("name") and title.word not in ROLES["name"]:
                    self.sheet.remark(str(index + 1), "positions.name-column-guessed")
                if title.scale > 1:
                    self.sheet.remark(
                        title.text, "positions.scaled-column", scale=SCALE_NAMES[title.scale]
                    )
            elif self.is_own and (meant := get_close_matches(title.word, lacking, 1, 0.85)):
                self.sheet.remark(title.text, "positions.misspelt-column", meant=meant[0])

    def sign_over(self, role: str) -> str:
        """The sign of a currency in a column's name, as in `Value (kr)`."""
        return _sign_in(self.names[self.columns[role]])

    def is_local(self, role: str) -> bool:
        """Whether a column's name says that it is in each position's own currency."""
        word = self.header.titles[self.columns[role]].word if role in self.columns else ""
        return "local" in word or "lokal" in word

    def _keep_own_meanings(self) -> None:
        """In varbt's layout, a column such as `asset class` or `base currency` is a label."""
        words = [title.word for title in self.header.titles]
        for role, word in (("type", "type"), ("value currency", "valuecurrency")):
            if word in words:
                self.columns[role] = words.index(word)
            elif role in self.columns and not self.has_paired_currency(role.split()[0]):
                self.columns[f"{role} label"] = self.columns.pop(role)

    def has_paired_currency(self, role: str) -> bool:
        """Whether the currency of a price or value stands next to it, with no name of its own."""
        index = self.columns.get(f"{role} currency")
        return index is not None and index not in self.header.candidates.get(f"{role} currency", ())

    def _pair_with_currency(self, role: str) -> None:
        """A number's currency may follow it, or precede it under the number's name."""
        index = self.columns.get(role)
        currencies = self.header.candidates.get("currency", ())
        if index is not None and len(currencies) > 1 and index + 1 in currencies:
            self.columns[f"{role} currency"] = index + 1
        if index is None or self.names[index + 1 : index + 2] != [""]:
            return
        for code, number in ((index, index + 1), (index + 1, index)):
            cells = self.part.column(code)
            if 2 * sum(bool(currency_of(cell)) for cell in cells) > len(cells):
                self.columns[role], self.columns[f"{role} currency"] = number, code
                self.names[number], self.names[code] = self.names[index], ""

    def _is_own(self) -> bool:
        """Whether `type`, `date`, `beta` and the like mean what varbt means by them."""
        header, columns = self.header, self.columns
        types = set(map(fold, self.part.column(columns["type"]))) if "type" in columns else set()
        if header.has("proxy", "changes") or {"strike", "volatility", "type"} <= header.words:
            return True
        namings = sum(role in columns for role in NAMING)
        if self._has_own_products(types):
            return True
        if not header.has_own_names:
            known = header.has("price", "detail", "local currency", "right", "maturity")
            is_bare = namings == 1 and not (known or header.has_costs or header.is_current)
            is_typed = "type" in header.words and not (types and types <= ACCOUNT_TYPES)
            return is_bare and ("type" not in columns or is_typed)
        if namings == 1 and not header.has_costs:
            return True
        names = self.part.column(columns["name"])
        are_series = 2 * sum(" " in name for name in names) < len(names)
        is_typed = "type" in header.words and not types <= ACCOUNT_TYPES
        return are_series and (is_typed or "name" in self.names)

    def _has_own_products(self, types: set[str]) -> bool:
        """Whether it gives products with terms under varbt's very words."""
        layouts, words = self.sheet.layouts, self.header.words
        is_spelt_so = {"name", "type"} <= (words if "curve" in words else set(self.names))
        if not is_spelt_so or self.header.has_costs or not types <= {*layouts, *CLASSES["asset"]}:
            return False
        return not types.isdisjoint(layouts.keys() - {ASSET, CASH, FUTURE})

    @cached_property
    def is_in_dollars(self) -> bool:
        """Whether its amounts have a $ that names no country."""
        indices = [self.columns[r] for r in ("value", "price", "currency") if r in self.columns]
        cells = (cell for i in indices for cell in (self.names[i], *self.part.column(i)[:_SAMPLE]))
        return any(re.search(r"(?<![A-Z])\$", cell) for cell in cells)

    @cached_property
    def account_column(self) -> int | None:
        """The place of the column that names each row's account, if there is one."""
        words = (title.word for title in self.header.titles)
        return next((i for i, word in enumerate(words) if ACCOUNTS.fullmatch(word)), None)

    @cached_property
    def labelled(self) -> list[tuple[str, int]]:
        """The named columns and their places."""
        return [(name, self.names.index(name)) for name in dict.fromkeys(self.names) if name]

    def mark(self, index: int) -> str:
        """A column's decimal mark, by its own cells, else by the table's. Empty if in doubt."""
        if index not in self._marks:
            self._marks[index] = self._find_mark(index)
        return self._marks[index]

    def _votes(self, index: int) -> Counter[str]:
        marked = (cell for cell in self.part.column(index) if "." in cell or "," in cell)
        cells = list(islice(marked, _SAMPLE))
        # A point before one or two last digits can only be decimal.
        rest = [e for e in cells if not ("." in e[-3:] and PLAIN_NUMBER.fullmatch(e))]
        return decimal_votes(rest) + Counter({".": len(cells) - len(rest)})

    def _table_votes(self) -> Counter[str]:
        texts = {self.columns.get(role) for role in (*NAMING, "id")}
        votes = sum(
            (self._votes(i) for i in range(len(self.names)) if i not in texts), Counter[str]()
        )
        if self.sheet.separator is None:
            del votes["."]  # Stored numbers say nothing about a workbook's cells of text.
        return votes

    def _find_mark(self, index: int) -> str:
        if self.sheet.file is None:
            return "."
        votes = self._votes(index)
        if not votes and self.hints.decimal:
            return self.hints.decimal
        if voted := voted_mark(votes, self._table_votes, self.hints.decimal):
            return voted
        if self.sheet.separator == ";":
            return ""
        seen = "," if self.sheet.separator == "," else ".,"
        for cell in self.part.column(index):
            if (mark := next((each for each in seen if each in cell), "")) and is_number(cell):
                reading = (
                    Diagnostic("phrase.decimal-mark")
                    if mark == "."
                    else Diagnostic("phrase.thousands-mark")
                )
                self.sheet.remark(
                    self.names[index], "positions.mark-assumed", mark=mark, reading=reading
                )
                break
        return "."
