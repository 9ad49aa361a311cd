# `make docs` renders this with smalldocs.
project:
  type: website
  output-dir: _site
  render:
    - "nbs/**/*.ipynb"

website:
  title: hieranalysis
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - nbs/index.ipynb
      - nbs/own_data.ipynb
      - nbs/reference/notation.ipynb
      - section: "The course"
        contents:
          - nbs/getting_started.ipynb
          - nbs/lessons/01_factorials.ipynb
          - nbs/lessons/02_fractions.ipynb
          - nbs/lessons/03_principles.ipynb
          - nbs/lessons/04_complex_aliasing.ipynb
          - nbs/lessons/05_supersaturated.ipynb
          - nbs/lessons/06_planning.ipynb
          - nbs/lessons/07_blocks_and_plots.ipynb
          - nbs/lessons/08_scales_and_faults.ipynb
          - nbs/lessons/09_follow_up.ipynb
          - nbs/lessons/10_response_surfaces.ipynb
          - nbs/lessons/11_fooling_yourself.ipynb
          - nbs/lessons/12_a_whole_study.ipynb
      - section: "Effects"
        contents:
          - nbs/effects/coding.ipynb
          - nbs/effects/nuisance.ipynb
          - nbs/effects/terms.ipynb
          - nbs/effects/heredity.ipynb
          - nbs/effects/aliasing.ipynb
          - nbs/effects/whole_effects.ipynb
          - nbs/effects/region.ipynb
      - section: "Once the terms are given"
        contents:
          - nbs/models/least_squares.ipynb
          - nbs/models/estimates.ipynb
          - nbs/models/whole_plots.ipynb
          - nbs/models/anova.ipynb
          - nbs/models/comparisons.ipynb
          - nbs/models/box_cox.ipynb
          - nbs/models/diagnostics.ipynb
          - nbs/models/marginal_likelihood.ipynb
          - nbs/models/family.ipynb
      - section: "The prior"
        contents:
          - nbs/prior/functional_prior.ipynb
          - nbs/prior/likelihood.ipynb
          - nbs/prior/gp_fit.ipynb
      - section: "Methods"
        contents:
          - nbs/methods/lenth.ipynb
          - nbs/methods/garrote.ipynb
          - nbs/methods/higarrote.ipynb
          - nbs/methods/stopping.ipynb
          - nbs/methods/bayes_forward.ipynb
          - nbs/methods/lars.ipynb
          - nbs/methods/plsvs.ipynb
          - nbs/methods/two_stage.ipynb
      - section: "How far to believe it"
        contents:
          - nbs/evidence/analyze.ipynb
          - nbs/evidence/model_prior.ipynb
          - nbs/evidence/dense.ipynb
          - nbs/evidence/posterior.ipynb
          - nbs/evidence/noise_check.ipynb
          - nbs/evidence/claims.ipynb
          - nbs/evidence/forecast.ipynb
          - nbs/evidence/doubts.ipynb
          - nbs/evidence/simulation.ipynb
      - section: "Designs"
        contents:
          - nbs/design/fractions.ipynb
          - nbs/design/constructions.ipynb
          - nbs/design/criteria.ipynb
          - nbs/design/rlof.ipynb
          - nbs/design/exchange.ipynb
          - nbs/design/optimal.ipynb
          - nbs/design/blocking.ipynb
          - nbs/design/power.ipynb
          - nbs/design/recovery.ipynb
      - section: "What next"
        contents:
          - nbs/decisions/discrimination.ipynb
          - nbs/decisions/augmentation.ipynb
          - nbs/decisions/desirability.ipynb
          - nbs/decisions/confirmation.ipynb
          - nbs/decisions/canonical.ipynb
      - section: "Reference"
        contents:
          - nbs/reference/api.ipynb
          - nbs/reference/input_formats.ipynb
          - nbs/reference/limits.ipynb
          - nbs/reference/two_stage_studies.ipynb
          - nbs/reference/benchmarks.ipynb
          - nbs/reference/contributing.ipynb
      - section: "Workings"
        contents:
          - section: "Core"
            contents:
              - nbs/core/constants.ipynb
              - nbs/core/errors.ipynb
              - nbs/core/numerics.ipynb
              - nbs/core/names.ipynb
              - nbs/core/remarks.ipynb
              - nbs/core/results.ipynb
              - nbs/core/interval_picture.ipynb
              - nbs/core/progress.ipynb
          - section: "Data"
            contents:
              - nbs/data/factors.ipynb
              - nbs/data/numbered_factors.ipynb
              - nbs/data/responses.ipynb
              - nbs/data/column_roles.ipynb
              - nbs/data/containers.ipynb
              - nbs/data/checks.ipynb
              - nbs/data/experiment.ipynb
              - nbs/data/datasets.ipynb
          - section: "Files"
            contents:
              - nbs/files/reading.ipynb
              - nbs/files/sheet_options.ipynb
              - nbs/files/limits.ipynb
              - nbs/files/workbook.ipynb
              - nbs/files/other_workbooks.ipynb
              - nbs/files/cells.ipynb
              - nbs/files/values.ipynb
              - nbs/files/table.ipynb
              - nbs/files/column_names.ipynb
              - nbs/files/column_patterns.ipynb
              - nbs/files/guess_roles.ipynb
              - nbs/files/unused_columns.ipynb
              - nbs/files/writing.ipynb
          - section: "Effects"
            contents:
              - nbs/effects/workings/hidden_aliases.ipynb
              - nbs/effects/workings/recognise.ipynb
              - nbs/effects/workings/constraints.ipynb
          - section: "Models"
            contents:
              - nbs/models/workings/fit.ipynb
              - nbs/models/workings/anova_table.ipynb
              - nbs/models/workings/best_point.ipynb
              - nbs/models/workings/fit_wording.ipynb
              - nbs/models/workings/new_runs.ipynb
          - section: "The prior"
            contents:
              - nbs/prior/workings/gp_search.ipynb
          - section: "Methods"
            contents:
              - nbs/methods/workings/catalogue.ipynb
              - nbs/methods/workings/path.ipynb
              - nbs/methods/workings/bayes_forward.ipynb
              - nbs/methods/workings/garrote.ipynb
              - nbs/methods/workings/higarrote.ipynb
              - nbs/methods/workings/lars.ipynb
              - nbs/methods/workings/lenth.ipynb
              - nbs/methods/workings/plsvs.ipynb
              - nbs/methods/workings/subsets.ipynb
              - nbs/methods/workings/two_stage.ipynb
          - section: "Evidence"
            contents:
              - nbs/evidence/workings/findings.ipynb
              - nbs/evidence/workings/model_search.ipynb
              - nbs/evidence/workings/doubts.ipynb
              - nbs/evidence/workings/analysis.ipynb
              - nbs/evidence/workings/doubt_wording.ipynb
              - nbs/evidence/workings/means_wording.ipynb
              - nbs/evidence/workings/changes.ipynb
              - nbs/evidence/workings/brief_wording.ipynb
              - nbs/evidence/workings/several_responses.ipynb
              - nbs/evidence/workings/simulation.ipynb
              - nbs/evidence/workings/verdict_wording.ipynb
          - section: "Designs"
            contents:
              - nbs/design/workings/plan.ipynb
              - nbs/design/workings/request.ipynb
              - nbs/design/workings/blocking.ipynb
              - nbs/design/workings/choice.ipynb
              - nbs/design/workings/eci_updates.ipynb
              - nbs/design/workings/evaluation.ipynb
              - nbs/design/workings/generators.ipynb
              - nbs/design/workings/merit.ipynb
              - nbs/design/workings/rlof.ipynb
              - nbs/design/workings/run_sheet.ipynb
              - nbs/design/workings/search.ipynb
              - nbs/design/workings/standard_designs.ipynb
              - nbs/design/workings/tabu.ipynb
          - section: "What next"
            contents:
              - nbs/decisions/workings/follow_up.ipynb
              - nbs/decisions/workings/rivals.ipynb
              - nbs/decisions/workings/run_search.ipynb
              - nbs/decisions/workings/follow_up_sheet.ipynb
              - nbs/decisions/workings/optimise.ipynb
              - nbs/decisions/workings/goals.ipynb
              - nbs/decisions/workings/surface.ipynb
              - nbs/decisions/workings/optimum.ipynb
              - nbs/decisions/workings/canonical.ipynb
          - section: "Teaching"
            contents:
              - nbs/teaching/course.ipynb
              - nbs/teaching/process.ipynb
          - section: "Plots"
            contents:
              - nbs/views/plots/kinds.ipynb
              - nbs/views/plots/style.ipynb
              - nbs/views/plots/contours.ipynb
              - nbs/views/plots/designs.ipynb
              - nbs/views/plots/effects.ipynb
              - nbs/views/plots/evidence.ipynb
              - nbs/views/plots/paths.ipynb
          - section: "Explorers"
            contents:
              - nbs/views/explorers/methods.ipynb
              - nbs/views/explorers/stage.ipynb
              - nbs/views/explorers/follow_up.ipynb
              - nbs/views/explorers/prior.ipynb
              - nbs/views/explorers/profiler.ipynb
          - section: "The report and the command line"
            contents:
              - nbs/views/report.ipynb
              - nbs/views/launcher.ipynb
              - nbs/views/cli/program.ipynb
              - nbs/views/cli/analyze.ipynb
              - nbs/views/cli/design.ipynb
              - nbs/views/cli/follow_up.ipynb
              - nbs/views/cli/optimise.ipynb

format:
  html:
    theme: cosmo
    toc: true
    css: nbs/styles.css
