# Each target sets up what it needs: in the active environment if that has DOLFINx, else in .venv/.
RANKS ?= 2
OUT ?= results
SETUP = bash scripts/setup.sh
RUN = PATH="$$($(SETUP) --where):$$PATH" OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

.PHONY: paper setup test lint bench notebooks docs

paper: setup
	$(RUN) mpiexec -n $(RANKS) torsion-ufl reproduce --out "$(OUT)"

setup:
	@$(SETUP)

test:
	@$(SETUP) explore test
	$(RUN) pytest -q -n $(RANKS)
	$(RUN) mpiexec -n $(RANKS) pytest -q -x -p no:cacheprovider tests/core

lint:
	@$(SETUP) explore test
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy

bench:
	@$(SETUP) bench
	$(RUN) python benchmarks/run.py --out "$(OUT)/benchmarks"

docs:
	@$(SETUP) explore docs
	$(RUN) python docs/site/build.py "$(OUT)/docs"

notebooks:
	@$(SETUP) explore notebooks
	$(RUN) jupyter lab --allow-root notebooks
