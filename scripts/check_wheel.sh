#!/bin/sh
# Builds the wheel, installs it alone in a new environment, and runs the smoke test outside the
# checkout.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PIP_DISABLE_PIP_VERSION_CHECK=1

"${PYTHON:-python3}" -m venv "$work/venv"
"$work/venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$work/dist" "$root"
"$work/venv/bin/pip" install --quiet "$work"/dist/varbt-*.whl
cp "$root/sample_data/sp500.csv" "$work"
cd "$work"
venv/bin/python -c 'from importlib.resources import files; assert (files("varbt") / "py.typed").is_file()'
VARBT="$work/venv/bin/varbt" sh "$root/scripts/smoke.sh" sp500.csv
