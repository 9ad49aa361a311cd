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
          - nbs/effects/whole.ipynb
          - nbs/effects/higher.ipynb
          - nbs/effects/region.ipynb
      - section: "Once the terms are given"
        contents:
          - nbs/models/refit.ipynb
          - nbs/models/coded.ipynb
          - nbs/models/stated.ipynb
          - nbs/models/prediction.ipynb
          - nbs/models/strata.ipynb
          - nbs/models/anova.ipynb
          - nbs/models/level_means.ipynb
          - nbs/models/box_cox.ipynb
      - section: "The prior"
        contents:
          - nbs/prior/functional_prior.ipynb
          - nbs/prior/likelihood.ipynb
          - nbs/prior/gp_fit.ipynb
      - section: "Methods"
        contents:
          - nbs/methods/garrote.ipynb
          - nbs/methods/higarrote.ipynb
          - nbs/methods/stopping.ipynb
          - nbs/methods/bayes_forward.ipynb
          - nbs/methods/lars.ipynb
          - nbs/methods/plsvs.ipynb
          - nbs/methods/two_stage.ipynb
          - nbs/methods/subsets.ipynb
          - nbs/methods/two_stage_studies.ipynb
          - nbs/methods/lenth.ipynb
      - section: "How far to believe it"
        contents:
          - nbs/evidence/analyze.ipynb
          - nbs/evidence/classical.ipynb
          - nbs/evidence/model_prior.ipynb
          - nbs/evidence/marginal.ipynb
          - nbs/evidence/posterior.ipynb
          - nbs/evidence/leads.ipynb
          - nbs/evidence/noise_check.ipynb
          - nbs/evidence/clear.ipynb
          - nbs/evidence/forecast.ipynb
          - nbs/evidence/catalogue.ipynb
          - nbs/evidence/stability.ipynb
          - nbs/evidence/simulate.ipynb
          - nbs/evidence/diagnostics.ipynb
      - section: "What next"
        contents:
          - nbs/decisions/discrimination.ipynb
          - nbs/decisions/each.ipynb
          - nbs/decisions/settings.ipynb
          - nbs/decisions/desirability.ipynb
          - nbs/decisions/goals.ipynb
          - nbs/decisions/optimise.ipynb
          - nbs/decisions/canonical.ipynb
          - nbs/decisions/ascent.ipynb
      - section: "Real noise"
        contents:
          - nbs/evidence/split_plots.ipynb
          - nbs/evidence/layers.ipynb
          - nbs/data/repeats.ipynb
          - nbs/evidence/lookalikes.ipynb
          - nbs/data/scales.ipynb
          - nbs/evidence/scale_choice.ipynb
          - nbs/evidence/faulty_runs.ipynb
          - nbs/evidence/run_order.ipynb
      - section: "Designs"
        contents:
          - nbs/design/plan.ipynb
          - nbs/design/recovery.ipynb
          - nbs/design/choice.ipynb
          - nbs/design/fractions.ipynb
          - nbs/design/constructions.ipynb
          - nbs/design/arrays.ipynb
          - nbs/design/surfaces.ipynb
          - nbs/design/standard.ipynb
          - nbs/design/criteria.ipynb
          - nbs/design/rlof.ipynb
          - nbs/design/evaluation.ipynb
          - nbs/design/power.ipynb
          - nbs/design/exchange.ipynb
          - nbs/design/climb.ipynb
          - nbs/design/search.ipynb
          - nbs/design/balance.ipynb
          - nbs/design/whole_plots.ipynb
          - nbs/design/arrangement.ipynb
          - nbs/design/optimal.ipynb
          - nbs/design/run_sheet.ipynb
      - section: "Plots and reports"
        contents:
          - nbs/views/plots.ipynb
          - nbs/views/contours.ipynb
          - nbs/views/explorers.ipynb
          - nbs/views/profiler.ipynb
          - nbs/views/prior_explorer.ipynb
          - nbs/views/follow_up_explorer.ipynb
          - nbs/views/report.ipynb
          - nbs/views/cli.ipynb
      - section: "Reference"
        contents:
          - nbs/reference/api.ipynb
          - nbs/reference/input_formats.ipynb
          - nbs/reference/limits.ipynb
          - nbs/reference/benchmarks.ipynb
          - nbs/reference/contributing.ipynb
          - nbs/data/datasets.ipynb
      - section: "Workings: data"
        contents:
          - nbs/data/errors.ipynb
          - nbs/data/options.ipynb
          - nbs/data/tolerances.ipynb
          - nbs/data/sealed.ipynb
          - nbs/data/names.ipynb
          - nbs/data/containers.ipynb
          - nbs/data/factors.ipynb
          - nbs/data/logarithmic.ipynb
          - nbs/data/slips.ipynb
          - nbs/data/responses.ipynb
          - nbs/data/roles_named.ipynb
          - nbs/data/experiment.ipynb
          - nbs/data/sizes.ipynb
          - nbs/data/xlsx.ipynb
          - nbs/data/workbook.ipynb
          - nbs/data/cells.ipynb
          - nbs/data/values.ipynb
          - nbs/data/surroundings.ipynb
          - nbs/data/frame.ipynb
          - nbs/data/structure.ipynb
          - nbs/data/bookkeeping.ipynb
          - nbs/data/roles.ipynb
          - nbs/data/aside.ipynb
          - nbs/data/reading.ipynb
          - nbs/data/several.ipynb
          - nbs/data/writing.ipynb
          - nbs/data/progress.ipynb
          - nbs/data/parallel.ipynb
      - section: "Workings: models"
        contents:
          - nbs/effects/layouts.ipynb
          - nbs/effects/natural_units.ipynb
          - nbs/models/summary.ipynb
          - nbs/models/noted.ipynb
          - nbs/models/anova_table.ipynb
          - nbs/models/fit.ipynb
          - nbs/models/fit_wording.ipynb
          - nbs/models/new_runs.ipynb
          - nbs/models/averages.ipynb
          - nbs/models/space.ipynb
          - nbs/models/optimum.ipynb
      - section: "Workings: methods"
        contents:
          - nbs/prior/gp_batch.ipynb
          - nbs/prior/gp_search.ipynb
          - nbs/prior/gp_result.ipynb
          - nbs/methods/distinct.ipynb
          - nbs/methods/garrote_solver.ipynb
          - nbs/methods/higarrote_fit.ipynb
          - nbs/methods/path.ipynb
          - nbs/methods/bayes_forward_fit.ipynb
          - nbs/methods/lars_fit.ipynb
          - nbs/methods/plsvs_fit.ipynb
          - nbs/methods/two_stage_fit.ipynb
          - nbs/methods/lenth_fit.ipynb
      - section: "Workings: evidence"
        contents:
          - nbs/evidence/beliefs.ipynb
          - nbs/evidence/model_search.ipynb
          - nbs/evidence/other_names.ipynb
          - nbs/evidence/findings.ipynb
          - nbs/evidence/verdict.ipynb
          - nbs/evidence/meaning.ipynb
          - nbs/evidence/second_opinions.ipynb
          - nbs/evidence/analysis.ipynb
          - nbs/evidence/stability_result.ipynb
          - nbs/evidence/simulate_study.ipynb
      - section: "Workings: designs"
        contents:
          - nbs/design/swaps.ipynb
          - nbs/design/request.ipynb
          - nbs/design/sizing.ipynb
          - nbs/design/merit.ipynb
          - nbs/design/generators.ipynb
          - nbs/design/worst_model.ipynb
          - nbs/design/updates.ipynb
          - nbs/design/tournament.ipynb
          - nbs/design/pool.ipynb
      - section: "Workings: what next"
        contents:
          - nbs/decisions/rivals.ipynb
          - nbs/decisions/run_search.ipynb
          - nbs/decisions/follow_up_sheet.ipynb
          - nbs/decisions/follow_up.ipynb
          - nbs/decisions/surfaces.ipynb
          - nbs/decisions/advice.ipynb
          - nbs/decisions/optimum_result.ipynb
          - nbs/decisions/canonical_result.ipynb
          - nbs/decisions/process.ipynb
          - nbs/decisions/hidden_truth.ipynb
      - section: "Workings: views"
        contents:
          - nbs/views/style.ipynb
          - nbs/views/path_plots.ipynb
          - nbs/views/effect_plots.ipynb
          - nbs/views/evidence_plots.ipynb
          - nbs/views/noise_plots.ipynb
          - nbs/views/power_plot.ipynb
          - nbs/views/slices.ipynb
          - nbs/views/stage.ipynb
          - nbs/views/cli_analyze.ipynb
          - nbs/views/cli_optimise.ipynb
          - nbs/views/cli_design.ipynb
          - nbs/views/cli_follow_up.ipynb
          - nbs/views/follow_up_plots.ipynb
          - nbs/views/course.ipynb
          - nbs/views/launcher.ipynb

format:
  html:
    theme: cosmo
    toc: true
    css: nbs/styles.css
