import ast
import codecs
import json
import pickle
import re
import string
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import varbt
from varbt.core import diagnostics
from varbt.core.command_options import REGIMES
from varbt.core.diagnostics import Diagnostic, about
from varbt.products.product import PRODUCTS

PACKAGE = Path(varbt.__file__).parent
DAYS = pd.bdate_range(end="2022-12-30", periods=400, name="Date")


@pytest.fixture(scope="module")
def templates():
    PRODUCTS.entries(), REGIMES.entries()
    files = {p.stem: tomllib.loads(p.read_text("utf-8")) for p in diagnostics.MESSAGES.iterdir()}
    shared = {f"{topic}.{name}": t for topic, each in files.items() for name, t in each.items()}
    return shared | diagnostics._declared


@pytest.fixture(scope="module")
def nodes():
    trees = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py"))
    return [node for tree in trees for node in ast.walk(tree)]


def calls(nodes, pattern):
    found = (each for each in nodes if isinstance(each, ast.Call) and each.args)
    return [each for each in found if re.fullmatch(pattern, ast.unparse(each.func))]


def test_every_message_is_given_the_fields_that_it_shows(nodes, templates):
    made = calls(nodes, r"Diagnostic|\w*(Error|Short|Risk|Unpriced)\.of")
    named = [each for each in made if isinstance(each.args[0], ast.Constant)]
    assert len(named) > 500
    for call in named:
        template, given = templates[call.args[0].value], {each.arg for each in call.keywords}
        shown = {field for _, field, *_ in string.Formatter().parse(template) if field}
        assert shown <= given or None in given, ast.unparse(call)


def test_every_code_in_the_source_has_a_message_and_every_message_is_used(nodes, templates):
    topics = "|".join({key.partition(".")[0] for key in templates})
    texts = (each.value for each in nodes if isinstance(each, ast.Constant))
    used = {t for t in texts if isinstance(t, str) and re.fullmatch(rf"({topics})\.[a-z0-9-]+", t)}
    assert used == templates.keys()


def test_no_error_or_note_is_made_from_bare_words(nodes):
    made = calls(nodes, r"(Input|Method|Output|Row)Error|Conflict|TooShort|Unpriced|Note|Undefined")
    assert made
    assert [
        ast.unparse(e) for e in made if isinstance(e.args[0], ast.Constant | ast.JoinedStr)
    ] == []


def test_only_a_frame_has_a_cause_and_no_message_is_a_codeless_frame(templates):
    framing = {key for key, template in templates.items() if "{cause" in template}
    assert framing == {key for key in templates if key.startswith("frame.")}


def test_the_manual_lists_every_code(templates):
    page = (Path(__file__).parents[2] / "docs/diagnostics.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `([\w-]+)` \|.*\| (.*) \|$", page.partition("## Codes")[2])
    listed = {f"{topic}.{name}" for topic, names in rows for name in names.split(", ")}
    assert listed == {key for key in templates if not key.startswith(("frame.", "phrase."))}


def test_a_frame_has_the_code_of_its_cause_even_after_a_pickle():
    framed = pickle.loads(
        pickle.dumps(about("X", Diagnostic("data.hole", hole_days=10, shown="a")))
    )
    assert (framed.code, framed.subject) == ("data.hole", "X")
    assert framed == "X: the dates have a hole of over 10 days a."


@pytest.fixture
def split_prices():
    moves = np.random.default_rng(0).normal(0, 0.01, (400, 3))
    moves[200] = np.log(0.5)
    return pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), DAYS, ["A", "B", "C"])


def test_each_subject_has_its_own_entry_where_warnings_share_a_line(split_prices):
    found = varbt.estimate(split_prices, methods="historical", window=300, levels=0.999).to_dict()
    assert len([each for each in found["warnings"] if "jumps" in each]) == 1
    listed = {(each["code"], each["severity"], each["subject"]) for each in found["diagnostics"]}
    assert {("data.jump", "warning", name) for name in "ABC"} <= listed
    assert ("method.level-beyond-sample", "note", "A") in listed


def test_what_was_released_as_text_is_plain_text(split_prices, sample_data):
    split_prices.iloc[:-50, 0] = np.nan
    found = varbt.estimate(split_prices, methods="historical", window=300, levels=0.999)
    (series,) = varbt.read(sample_data / "wti.csv")
    texts = found.warnings[0], found.results[0].error, found.results[1].notes[0], series.warnings[0]
    (tested,) = varbt.backtest(split_prices.B, methods="normal", levels=0.999).results
    assert {type(each) for each in (*texts, tested.tests["kupiec"].note)} == {str}
    assert ("window.too-short", "error") in {(e.code, e.severity) for e in found.diagnostics}
    assert varbt.estimate(series, methods="normal").diagnostics[0].code == "columns.rows-dropped"


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("check lost.csv -m historical --limit 90% --as-of 2022-12-30", 2),
        ("backtest desks.csv -c pnl --kind pnl --var var -l 95 --fail-on red", 3),
        ("backtest prices.csv -m historical -m pot -w 100 -l 99.9", 0),
        ("inspect prices.csv --positions book.csv --skip-unpriced", 0),
    ],
)
def test_rewording_every_message_changes_no_decision(
    cli, split_prices, tmp_path, monkeypatch, line, code
):
    monkeypatch.chdir(tmp_path)
    split_prices.to_csv("prices.csv")
    split_prices.assign(C=np.nan).to_csv("lost.csv")
    desk = pd.DataFrame({"desk": "a", "pnl": np.resize([1.0, -1], 400), "var": 2.0}, DAYS)
    pd.concat([desk, desk.assign(desk="b", pnl=np.nan, var=np.nan)]).to_csv("desks.csv")
    Path("book.csv").write_text("name,quantity\nA,1\nGONE,1\n")

    def decisions():
        done = cli(*line.split(), "-f", "json", code=code)
        found = json.loads(done.out or "{}")
        codes = [(each["code"], each["subject"]) for each in found.get("diagnostics", ())]
        return (codes, len(found.get("warnings", ())), len(done.err.splitlines())), done

    def reworded(key, template=diagnostics.template):
        parts = re.split(r"(\{.*?\})", template(key))
        return "".join(e if e.startswith("{") else codecs.encode(e, "rot13") for e in parts)

    before, plain = decisions()
    monkeypatch.setattr(diagnostics, "template", reworded)
    after, scrambled = decisions()
    assert after == before and scrambled != plain


@pytest.mark.parametrize("options", [{}, {"limits": "1%", "horizon": lambda: 1}])
def test_a_refusal_can_leave_a_pool_of_processes(split_prices, options):
    with pytest.raises(varbt.InputError) as refusal:
        varbt.check(split_prices, **options)
    copy = pickle.loads(pickle.dumps(refusal.value))
    assert (str(copy), copy.diagnostic.code) == (str(refusal.value), refusal.value.diagnostic.code)


@pytest.mark.parametrize("row", [{"name": "GONE"}, {"name": "GONE", "changes": "absolute"}])
def test_a_fault_of_one_position_has_it_for_its_subject(split_prices, row):
    with pytest.raises(varbt.InputError) as refusal:
        varbt.estimate(
            split_prices, positions=[{"name": "A", "quantity": 1}, row | {"quantity": 1}]
        )
    assert refusal.value.diagnostic.subject == "GONE"
