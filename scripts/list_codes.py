"""Write the table of codes in docs/diagnostics.md anew, from the messages that there are."""

import re
import tomllib
from pathlib import Path

from varbt.core import diagnostics
from varbt.core.command_options import REGIMES
from varbt.products.product import PRODUCTS

PAGE = Path(__file__).parent.parent / "docs" / "diagnostics.md"
HEAD = "| Topic | About | Names |\n|---|---|---|\n"


def names_by_topic() -> dict[str, list[str]]:
    """Those of the files of messages, and those that products and regimes declare."""
    PRODUCTS.entries()
    REGIMES.entries()
    files = (e for e in diagnostics.MESSAGES.glob("*.toml") if e.stem not in ("frame", "phrase"))
    found = {each.stem: list(tomllib.loads(each.read_text("utf-8"))) for each in files}
    for code in diagnostics._declared:
        topic, name = code.split(".")
        found.setdefault(topic, []).append(name)
    return found


def main() -> None:
    """Keep the order of the topics and what is said of each; a new topic goes last."""
    text, _, table = PAGE.read_text("utf-8").partition(HEAD)
    about, names = dict(re.findall(r"(?m)^\| `(.+?)` \| (.+?) \|", table)), names_by_topic()
    topics = [each for each in dict.fromkeys([*about, *sorted(names)]) if each in names]
    rows = (
        f"| `{each}` | {about.get(each, 'The product')} | {', '.join(sorted(names[each]))} |\n"
        for each in topics
    )
    PAGE.write_text(text + HEAD + "".join(rows), "utf-8")


if __name__ == "__main__":
    main()
