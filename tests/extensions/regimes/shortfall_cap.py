"""A regime that varbt does not have: the ES at 97.5% may be at most 2% of the net value."""

from dataclasses import replace
from functools import partial

from varbt.core.results import LimitTest, Unit
from varbt.core.vocabulary import Measure
from varbt.regimes.common.fund import Needs
from varbt.regimes.common.loading import load_funds
from varbt.regimes.common.regime import Figure, judged, register, with_defaults

SHORTFALL = LimitTest("shortfall", "expected shortfall", Unit.SHARE, "Section 7")


def tests(fund):
    today = partial(fund.today, Unit.SHARE, measure=Measure.ES)
    return [judged(fund, SHORTFALL, today, 0.02, **fund.basis())]


register(
    "shortfall-cap",
    title="A cap on the shortfall",
    with_rules=lambda given: with_defaults(replace(given, levels=(0.975,)), method="historical"),
    load=partial(load_funds, Needs(200, past=5)),
    tests=tests,
    figures=lambda fund: {"highest_es": fund.es(fund.latest(5), Unit.MONEY).max()},
    legend={"highest_es": Figure("highest ES of the week", Unit.MONEY, "Section 8")},
)
