# Uses the active conda environment or virtualenv if it has the package, and .venv otherwise.
PYTHON ?= python3
ACTIVE := $(shell for env in "$$VIRTUAL_ENV" "$$CONDA_PREFIX"; do \
	[ -n "$$env" ] && [ -x "$$env/bin/eeglab" ] && echo "$$env" && break; done)
ifeq ($(ACTIVE),)
RUN := .venv/bin/python -m
NBGRADER := ../.venv/bin/python -m nbgrader
BASE := .venv/.base
DEV := .venv/.dev
BENCH := .venv/.bench
else
RUN := "$(ACTIVE)/bin/python" -m
NBGRADER := $(RUN) nbgrader
endif

.PHONY: tour figures verify expected test lint lab student bench book course handouts marks replication clean

figures: $(BASE)  ## ONLY="102 4" picks notebooks and chapters; ARGS passes on other options
	@$(RUN) eeglab figures $(ONLY) $(ARGS)

tour: $(BASE)  ## A figure for each paper and a fitted model, in a minute
	@$(RUN) eeglab figures --tour $(ARGS)

verify: $(BASE)
	@$(RUN) eeglab verify $(ARGS)

test: $(DEV)
	$(RUN) pytest $(ARGS)

lint: $(DEV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy

lab: $(DEV)
	$(RUN) jupyterlab notebooks/000_start_here.ipynb --ServerApp.root_dir=.

student: $(DEV)  ## Opens the student copies, and writes them first if there are none
	@test -f course/000_start_here.ipynb || $(RUN) eeglab course
	$(RUN) jupyterlab course/000_start_here.ipynb --ServerApp.root_dir=.

bench: $(BENCH)
	@$(RUN) benchmarks $(ONLY)

book: figures
	@$(RUN) eeglab book

course: $(BASE)
	@$(RUN) eeglab course

handouts: $(DEV)  ## The assignments without solutions or hidden tests; ONLY=1_signals picks one
	cd assignments && $(NBGRADER) generate_assignment "$(or $(ONLY),*)" --force

marks: $(DEV)  ## A submission that cannot be read is reported, and the others still reach the table
	cd assignments && { $(NBGRADER) autograde "$(or $(ONLY),*)" --force; status=$$?; \
		$(NBGRADER) export --to marks.csv && exit $$status; }

replication: $(BASE)
	@$(RUN) eeglab figures --require-real-data
	@$(RUN) eeglab replication

SEEDS ?= 100 200
expected: replication  ## After a result has changed on purpose; a whole build for each seed
	@for seed in $(SEEDS); do $(RUN) eeglab figures --require-real-data \
		--set seed=$$seed --out seeds/$$seed || exit; done
	@NUMBA_CPU_NAME=generic EEGLAB_CACHE=seeds/generic-cache $(RUN) eeglab figures \
		--require-real-data --out seeds/generic
	@$(RUN) eeglab expect $(SEEDS:%=seeds/%) seeds/generic
	@$(MAKE) --no-print-directory replication

clean:  ## Downloads and the environment stay
	rm -rf .cache figures book seeds

.venv/.base: pyproject.toml constraints.txt
	$(PYTHON) install.py
	touch $@

.venv/.dev: .venv/.base
	$(PYTHON) install.py dev
	touch $@

.venv/.bench: .venv/.dev
	$(PYTHON) install.py dev bench
	touch $@
