# The hooks run the tools of the active environment, whose versions the dev extra pins.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, pyi]
      - id: layers
        name: import-linter
        entry: lint-imports
        language: system
        files: ^sweepcore/
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^sweepcore/
        pass_filenames: false
