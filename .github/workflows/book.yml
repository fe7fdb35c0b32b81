name: book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  CYCLELIFE_CACHE: ${{ github.workspace }}/.data_cache

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v6
        with:
          path: .data_cache/data
          key: data-${{ hashFiles('analysis/data/mirror_files.csv', 'analysis/data/sets/files.csv') }}
      - run: make lint
      # Fetched apart from the build, which would go on without the figures of raw curves.
      - run: .venv/bin/cyclelife fetch --other-cells
      - run: make book
      - run: .venv/bin/python .ci/check_colab.py "$RUNNER_TEMP/colab"
      - run: make .venv/installed-course test
        env:
          CYCLELIFE_TEST_BUILD: _build
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: launch
          path: _build/html/launch
          if-no-files-found: error

  installed:
    name: installed from ${{ matrix.from }}
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { from: a wheel, python: "3.15", package: "dist/*.whl" }
          - { from: a git URL, python: "3.13", package: "git+file://$PWD" }
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
          fetch-depth: 0
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: pip wheel --no-deps --wheel-dir dist .
      # Without the pins, as a user installs it.
      - run: pip install ${{ matrix.package }}
      - run: python .ci/check_installed.py "$RUNNER_TEMP/outside"

  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
          cache: pip
      - if: runner.os == 'macOS'
        run: brew install libomp
      - run: python -m pip install --no-deps --editable .
      - run: python -m pip install -r requirements.txt
      - run: cyclelife run xu2023 -p quick true --offline
      - run: pytest --numprocesses 2 --dist loadfile

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # The Colab and Binder buttons open this branch, which analysis/building/hosted.py names.
  notebooks:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: launch
          path: ${{ runner.temp }}/launch
      - name: Replace the branch with this build's notebooks
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          git switch --orphan published
          git --work-tree "$RUNNER_TEMP/launch" add --all
          git commit --quiet --message "Publish the notebooks of $GITHUB_SHA"
          git push --force origin HEAD:refs/heads/notebooks
