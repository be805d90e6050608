"""What a run with --positions says in place of advice to pass --kind, which it would refuse."""

from varbt.core.diagnostics import Diagnostic

_IN_BOOK = {
    "columns.not-prices": "columns.not-market-data",
    "data.returns-as-prices": "data.unlike-market-data",
    "data.unlike-levels": "data.unlike-market-data",
    "data.unlike-prices": "data.unlike-market-data",
    "data.yields-as-prices": "data.yields-in-book",
}


def for_book(said: Diagnostic) -> Diagnostic:
    """The same warning or refusal, with a way out that goes with --positions."""
    if isinstance(cause := said.fields.get("cause"), Diagnostic):
        mended = for_book(cause)
        return said if mended is cause else Diagnostic(said.key, **{**said.fields, "cause": mended})
    if getattr(said.fields.get("way_out"), "key", None) == "phrase.name-the-series":
        return Diagnostic("dates.two-levels", **said.fields)
    return Diagnostic(_IN_BOOK[said.key], **said.fields) if said.key in _IN_BOOK else said
