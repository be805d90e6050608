"""The GARCH fit that conditional methods share, and what is done when it cannot be trusted."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any, Literal

import numpy as np

from varbt import numerics
from varbt.core.arrays import BoolArray, FloatArray, IntArray
from varbt.core.diagnostics import Diagnostic
from varbt.core.windows import Windows
from varbt.distributions import Note
from varbt.estimators.garch_volatility import (
    GarchVolatility,
    has_collapsed,
    recent_sigma,
    returns_of,
    run_filter,
)
from varbt.estimators.range_news import range_news
from varbt.estimators.suspensions import without_suspensions
from varbt.estimators.volatility import stale_note

Engine = Literal["fast", "arch"]
Part = tuple[IntArray, "numerics.GarchFit"]
"""Some rows of a batch, and their fit."""

_ADRIFT = 3
"""A held σ that differs from `ewma`'s by more than this factor is not to be trusted."""


def fit_volatility(
    windows: Windows, model: numerics.GarchModel, engine: Engine, ranged: bool = False
) -> GarchVolatility:
    """Fit `model`, or take the fit that another method of this run has made.

    If `ranged`, each day's range drives the variance, in the windows that have ranges.
    """
    windows.require(_fewest(model))
    ranged = ranged and windows.ranges is not None
    return windows.shared(
        (model, engine, ranged), lambda: _fit_or_hold(windows, model, engine, ranged)
    )


def _select(fit: numerics.GarchFit, rows: IntArray) -> numerics.GarchFit:
    """The parameters of these rows."""
    return replace(fit, **{each.name: getattr(fit, each.name)[rows] for each in fields(fit)})


def _fit_or_hold(
    windows: Windows, model: numerics.GarchModel, engine: Engine, ranged: bool
) -> GarchVolatility:
    news = range_news(windows) if ranged else None
    if windows.refits is None:
        return _fit(windows, model, engine, news)
    last, rows = fit_volatility(windows.refits.windows, model, engine, ranged), windows.refits.index
    held = run_filter(
        windows, model, replace(_select(last.fit, rows), converged=~last.failed[rows]), news
    )
    notes = tuple(replace(note, where=np.asarray(note.where)[rows]) for note in last.notes)

    # Parameters from a calm window can be blind to a shock, or blow up on one.
    mean, sigma, recent = held.filtered.mean, held.filtered.sigma, recent_sigma(windows)
    between_refits = sigma != last.filtered.sigma[rows]
    blown_up = between_refits & (sigma > windows.extreme) & (sigma > _ADRIFT * recent)
    adrift = (np.abs(mean) > sigma) | (sigma > _ADRIFT * recent) | (sigma < recent / _ADRIFT)
    text = Diagnostic("method.held-parameters-misfit")
    doubt = Note(text, between_refits & adrift, warning=True)
    return replace(held, failed=held.failed | blown_up, notes=(*notes, doubt))


def _fit(
    windows: Windows, model: numerics.GarchModel, engine: Engine, news: FloatArray | None
) -> GarchVolatility:
    stale = windows.stale & (model.innovations != "normal")
    traded = windows.shared("traded", lambda: without_suspensions(windows))
    rows = np.arange(windows.count)
    suspended, too_few = np.zeros((2, windows.count), dtype=bool)
    for row, days in traded.items():
        suspended[row], too_few[row] = True, days.sum() < _fewest(model)
    notes = [
        stale_note(stale),
        Note(Diagnostic("method.suspension-left-out"), suspended, fallback=True),
    ]

    def fit_rows(wanted: BoolArray, engine: Engine) -> list[Part]:
        def fit(
            cells: Any, each: numerics.GarchModel, lengths: IntArray | None = None
        ) -> numerics.GarchFit:
            returns = returns_of(windows)[cells]
            if engine == "arch":
                return numerics.fit_garch_with_arch(returns, each, lengths)
            return numerics.fit_garch(returns, each, None if news is None else news[cells], lengths)

        if (wanted & ~stale & ~suspended).all():
            return [(rows, fit(slice(None), model, windows.lengths))]
        parts = []
        for group, each in ((~stale, model), (stale, replace(model, innovations="normal"))):
            shortened = wanted & group & suspended & ~too_few
            if (whole := wanted & group & ~shortened).any():
                lengths = None if windows.lengths is None else windows.lengths[whole]
                parts.append((rows[whole], fit(whole, each, lengths)))
            parts += [
                (rows[[row]], fit(np.ix_([row], traded[row]), each)) for row in rows[shortened]
            ]
        return parts

    fit = _merge(fit_rows(np.ones(windows.count, dtype=bool), engine))
    found = run_filter(windows, model, replace(fit, converged=fit.converged & ~too_few), news)
    # Another optimiser is no cure for data that the model cannot describe.
    hopeless = windows.flat | too_few | has_collapsed(windows, found.filtered.sigma)
    retry = found.failed & ~hopeless
    if news is not None:
        retry &= np.isnan(news[:, 0])  # arch has no such model.
    if retry.any() and engine == "fast" and model.vol != "egarch":
        kept = rows[~retry], _select(found.fit, rows[~retry])
        again = fit_rows(retry, "arch")
        found = run_filter(windows, model, _merge([kept, *again]), news)
        notes.append(Note(Diagnostic("method.fitted-by-arch"), retry))
    return replace(found, notes=tuple(notes))


def _fewest(model: numerics.GarchModel) -> int:
    return 20 + 3 * model.ar


def _merge(parts: list[Part]) -> numerics.GarchFit:
    """Fits of separate rows, as one fit in the order of the rows."""
    first = parts[0][1]
    if len(parts) == 1:
        return first
    joined = {
        each.name: np.concatenate([getattr(fit, each.name) for _, fit in parts])
        for each in fields(first)
    }
    return _select(
        replace(first, **joined), np.argsort(np.concatenate([rows for rows, _ in parts]))
    )
