name: book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  CYCLELIFE_CACHE: ${{ github.workspace }}/.data_cache

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v4
        with:
          path: .data_cache/data
          key: mirror-${{ hashFiles('analysis/data/mirror_files.csv') }}
      - run: make lint
      # Fetched apart from the build, which would go on without the figures of raw curves.
      - run: .venv/bin/cyclelife fetch
      - run: make book
      - run: make test
        env:
          CYCLELIFE_TEST_BUILD: _build
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _build/html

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
        uses: actions/deploy-pages@v4
