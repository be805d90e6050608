from textwrap import dedent

import pytest

from varbt.products import layouts
from varbt.reading import Hints, read_holdings


@pytest.fixture
def book(tmp_path, monkeypatch):
    """Write text or bytes to a file and read its positions. Keywords are hints."""
    monkeypatch.chdir(tmp_path)

    def book(content, **hints):
        data = dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
        (tmp_path / "book.csv").write_bytes(data)
        return read_holdings("book.csv", layouts(), Hints(**hints))

    return book


@pytest.fixture
def told():
    """Each position as `name quantity currency`, after its type, or ! if it is unpriced."""

    def told(holdings):
        def tell(row):
            mark = "!" if row.unpriceable else "" if row.type == "asset" else f"{row.type}:"
            amount = f"={row.value:g}" if row.quantity is None else f"{row.quantity:g}"
            return f"{mark}{row.name} {amount} {row.currency}".strip()

        assert not holdings.faults
        return [tell(row) for row in holdings.rows]

    return told
