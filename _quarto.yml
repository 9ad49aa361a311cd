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
      - own_data.ipynb
      - section: "The course"
        contents:
          - lessons/principles.ipynb
          - lessons/regular_fractions.ipynb
          - lessons/complex_aliasing.ipynb
          - lessons/supersaturated.ipynb
          - lessons/two_stages.ipynb
          - lessons/fooling_yourself.ipynb
      - section: "Effects"
        contents:
          - effects/coding.ipynb
          - effects/nuisance.ipynb
          - effects/terms.ipynb
          - effects/layouts.ipynb
          - effects/heredity.ipynb
          - effects/aliasing.ipynb
          - effects/whole.ipynb
          - effects/higher.ipynb
          - effects/region.ipynb
          - effects/natural_units.ipynb
      - section: "The prior"
        contents:
          - prior/functional_prior.ipynb
          - prior/likelihood.ipynb
          - prior/gp_fit.ipynb
      - section: "Methods"
        contents:
          - models/refit.ipynb
          - methods/garrote.ipynb
          - methods/higarrote.ipynb
          - methods/stopping.ipynb
          - methods/bayes_forward.ipynb
          - methods/lars.ipynb
          - methods/plsvs.ipynb
          - methods/two_stage.ipynb
          - methods/subsets.ipynb
          - methods/lenth.ipynb
      - section: "How far to believe it"
        contents:
          - evidence/analyze.ipynb
          - evidence/classical.ipynb
          - evidence/model_prior.ipynb
          - evidence/marginal.ipynb
          - evidence/posterior.ipynb
          - evidence/leads.ipynb
          - evidence/noise_check.ipynb
          - evidence/clear.ipynb
          - evidence/forecast.ipynb
          - models/level_means.ipynb
          - evidence/catalogue.ipynb
          - evidence/stability.ipynb
          - evidence/simulate.ipynb
          - evidence/diagnostics.ipynb
          - evidence/settings.ipynb
      - section: "Designs"
        contents:
          - design/constructions.ipynb
          - design/criteria.ipynb
          - design/rlof.ipynb
          - design/evaluation.ipynb
          - design/exchange.ipynb
          - design/climb.ipynb
          - design/search.ipynb
          - design/run_sheet.ipynb
      - section: "Views"
        contents:
          - views/plots.ipynb
          - views/explorers.ipynb
          - views/prior_explorer.ipynb
          - views/report.ipynb
          - views/cli.ipynb
      - section: "Reference"
        contents:
          - reference/api.ipynb
          - reference/input_formats.ipynb
          - reference/limits.ipynb
          - reference/benchmarks.ipynb
          - reference/contributing.ipynb
          - data/datasets.ipynb
      - section: "Workings: data"
        contents:
          - data/errors.ipynb
          - data/tolerances.ipynb
          - data/factors.ipynb
          - data/slips.ipynb
          - data/experiment.ipynb
          - data/cells.ipynb
          - data/values.ipynb
          - data/frame.ipynb
          - data/reading.ipynb
      - section: "Workings: results"
        contents:
          - models/summary.ipynb
          - models/fit.ipynb
          - models/new_runs.ipynb
          - evidence/beliefs.ipynb
          - evidence/model_search.ipynb
          - evidence/findings.ipynb
          - evidence/verdict.ipynb
          - evidence/analysis.ipynb
          - evidence/parallel.ipynb
          - views/style.ipynb
          - views/path_plots.ipynb
          - views/effect_plots.ipynb
          - views/evidence_plots.ipynb
          - views/stage.ipynb

format:
  html:
    theme: cosmo
    toc: true
    css: styles.css
