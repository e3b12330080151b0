#!/usr/bin/env bash
# Lints, builds and tests the Python package, and runs the notebooks, on Debian's Python packages.
# With --update, the notebooks are stored with their new output. Set BORSSELE then, as the third one explains.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/lib.sh
need gcc python3-dev python3-venv python3-pip python3-setuptools python3-wheel \
	python3-flake8 python3-mypy python3-pytest python3-h5py \
	python3-numpy python3-scipy python3-pandas python3-matplotlib python3-sklearn python3-nbconvert python3-ipykernel

scratch=$(mktemp -d)
trap 'rm -rf "$scratch" bindings/python/build bindings/python/src/*.egg-info' EXIT
/usr/bin/python3 -m venv --system-site-packages "$scratch/venv"
export PATH="$scratch/venv/bin:$PATH" LRM_CI=1 PIP_NO_INDEX=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
export PYDEVD_DISABLE_FILE_VALIDATION=1
CGO_ENABLED=0 go build -o "$scratch/venv/bin/lrm" ./cmd/lrm

python -m flake8 .
python -m nbconvert --log-level WARN --to python --no-prompt --TemplateExporter.exclude_markdown=True \
	--output-dir "$scratch/cells" notebooks/*.ipynb
python -m flake8 --config .flake8 --extend-ignore E303,W391 "$scratch/cells"
(cd bindings/python && python -m mypy --cache-dir "$scratch/mypy" src setup.py benchmarks)
python -m mypy --strict --cache-dir "$scratch/mypy" .ci/compat site/internal/layout/epsg.py
python -m mypy --strict --ignore-missing-imports --cache-dir "$scratch/mypy" bench/index

python -m pip install --quiet ./bindings/python
python -c 'import lrm; lrm.Model("iea15mw")'
# The tests and the notebooks run on the wheel.
python -m pip wheel --quiet --no-deps --wheel-dir "$scratch/wheels" ./bindings/python
python -m pip install --quiet --no-deps --force-reinstall "$scratch"/wheels/lrm-*.whl
python -m pytest -q -p no:cacheprovider bindings/python

python -m ipykernel install --sys-prefix >/dev/null
destination=(--output-dir "$scratch/notebooks")
[[ ${1-} != --update ]] || destination=(--inplace)
JUPYTER_PATH="$scratch/venv/share/jupyter" python -m nbconvert --log-level WARN --to notebook --execute \
	--ExecutePreprocessor.record_timing=False "${destination[@]}" notebooks/*.ipynb
