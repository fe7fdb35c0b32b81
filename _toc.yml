# Paths are relative to book/. A chapter is a .py script; any other page is a .md file.
format: jb-book
root: index
parts:
  - caption: The ground work
    chapters:
      - file: battery
      - file: cells
      - file: features
  - caption: The papers
    chapters:
      - file: severson2019
      - file: alipour2022
      - file: zhang2023
      - file: xiong2023
      - file: xu2023
      - file: scorecard
  - caption: Which model to trust
    chapters:
      - file: benchmark
      - file: explorer
      - file: transfer
      - file: own_cells
      - file: running_cells
  - caption: Reference
    chapters:
      - file: reference/installing
      - file: reference/instructors
      - file: reference/rerunning
      - file: reference/sources
      - file: reference/formats
      - file: reference/prediction
      - file: reference/model
      - file: reference/forecasting
      - file: reference/comparing
      - file: reference/api
      - file: reference/performance
      - file: reference/contributing
      - file: reference/glossary
      - file: reference/bibliography
