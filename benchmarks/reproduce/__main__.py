"""Print the tables of docs/reproduction.md as Markdown."""

import argparse

from benchmarks.reproduce import dudzinski_wasilewska, pekasiewicz, stachura_wodecka, stefaniak

PAPERS = {
    "pekasiewicz": pekasiewicz.tables,
    "stachura-wodecka": stachura_wodecka.tables,
    "dudzinski-wasilewska": dudzinski_wasilewska.tables,
    "stefaniak": lambda _repetitions, seed: stefaniak.tables(seed),
}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reproduce", description=__doc__)
    parser.add_argument("--paper", action="append", choices=PAPERS, help="repeatable; default: all")
    parser.add_argument("--repetitions", type=int, default=1000, help="samples per simulation")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    if options.repetitions < 2 or options.seed < 0:
        parser.error("--repetitions must be at least 2, and --seed at least 0")
    for paper in options.paper or PAPERS:
        for table in PAPERS[paper](options.repetitions, options.seed):
            print(table.markdown(), flush=True)


if __name__ == "__main__":
    main()
