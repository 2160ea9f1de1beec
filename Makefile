PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo docs test test-install test-lowest

demo: .venv/.demo
	$(BIN)/nzflow find petersen flower:7 -k 5 --sampler anneal

docs: .venv/.docs
	$(BIN)/sphinx-build -q -W --keep-going docs build/docs

test: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist worksteal

# The last commit as users get it, outside the checkout: from a git URL, then as a wheel.
test-install:
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; cd "$$scratch"; \
	$(PYTHON) -m venv .venv; \
	$(BIN)/pip wheel -q --no-deps "git+file://$(CURDIR)"; \
	for source in "git+file://$(CURDIR)" *-py3-none-any.whl; do \
		$(BIN)/pip install -q "$$source"; \
		$(BIN)/python -m doctest "$(CURDIR)/README.md"; \
		$(BIN)/nzflow number petersen; \
		$(BIN)/pip uninstall -q -y dwave-nzflow; \
	done

# The tests, in a scratch environment with each ">=" of setup.cfg read as "==".
test-lowest:
	set -e; scratch=$$(mktemp -d); trap 'rm -rf "$$scratch"' EXIT; \
	sed -n 's/^  *\([A-Za-z0-9_-]*\)>=/\1==/p' setup.cfg > "$$scratch/lowest.txt"; \
	$(PYTHON) -m venv "$$scratch"; \
	"$$scratch/bin/pip" install -q -c "$$scratch/lowest.txt" -e '.[test]'; \
	"$$scratch/bin/pytest" -q

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.demo: setup.cfg | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

.venv/.docs: setup.cfg | $(BIN)/python
	$(BIN)/pip install -q -e '.[docs]'
	touch $@

# pip would compile on one core, and the dependencies' own tests too, which takes a minute longer.
.venv/.test: setup.cfg | $(BIN)/python
	$(BIN)/pip install -q --no-compile -e '.[test]'
	$(BIN)/python -W ignore -m compileall -q -j 0 -x '/tests/' .venv/lib dwave_nzflow
	touch $@ .venv/.docs
