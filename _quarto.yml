# Paths are relative to nbs/. `make docs` renders this with smalldocs.
project:
  type: website
  output-dir: _site

website:
  title: hieranalysis
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - section: Data
        contents: [data/factors.ipynb, data/experiment.ipynb]

format:
  html:
    theme: cosmo
    toc: true
    html-math-method: katex
