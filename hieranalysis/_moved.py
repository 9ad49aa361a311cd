"""Keeps the import paths of earlier releases working. This file is written by hand.

A row of `MOVED` sends an old module, or one `module:name`, to its present home. Nothing
is loaded until an old path is used. When you move or rename something, add a row.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

MOVED = {
    "data.aside": "files.unused_columns",
    "data.bookkeeping": "files.column_names",
    "data.cells": "files.cells",
    "data.cells:FULL_WIDTH": "core.names",
    "data.cells:INVISIBLE": "core.names",
    "data.cells:GUARDED": "core.names",
    "data.cells:normal_form": "core.names",
    "data.cells:tidy": "core.names",
    "data.cells:filled": "files.cells:count_filled",
    "data.errors": "core.errors",
    "data.experiment:on_scale": "data.responses",
    "data.frame": "files.table",
    "data.frame:as_table": "files.table:rows_as_table",
    "data.logarithmic": "data.factors",
    "data.names": "core.names",
    "data.options": "core.errors",
    "data.parallel": "core.progress",
    "data.parallel:T": "core.progress:Outcome",
    "data.progress": "core.progress",
    "data.reading": "files.reading",
    "data.repeats": "data.responses",
    "data.roles": "files.guess_roles",
    "data.roles:Columns": "files.guess_roles:GuessedRoles",
    "data.roles_named": "data.column_roles",
    "data.scales": "data.responses",
    "data.sealed": "core.results",
    "data.several": "files.reading",
    "data.sizes": "files.limits",
    "data.slips": "data.checks",
    "data.slips:differences": "data.checks:replicate_differences",
    "data.slips:doubts": "data.checks:table_doubts",
    "data.structure": "files.column_patterns",
    "data.structure:unit_columns": "files.column_patterns:centred_unit_columns",
    "data.structure:main_effects": "files.column_patterns:main_effect_columns",
    "data.structure:span": "files.column_patterns:rough_span",
    "data.structure:residuals": "files.column_patterns:residuals_on",
    "data.surroundings": "files.table",
    "data.surroundings:Section": "files.table:TableSpan",
    "data.tolerances": "core.numerics",
    "data.values": "files.values",
    "data.workbook": "files.workbook",
    "data.workbook:Label": "core.names",
    "data.writing": "files.writing",
    "data.xlsx": "files.workbook",
    "decisions.advice": "decisions.workings.optimum",
    "decisions.ascent": "decisions.canonical",
    "decisions.canonical_result": "decisions.workings.canonical",
    "decisions.discrimination:Opinion": "models.marginal",
    "decisions.each": "evidence.workings.several_responses",
    "decisions.follow_up": "decisions.workings.follow_up",
    "decisions.follow_up_sheet": "decisions.workings.follow_up_sheet",
    "decisions.goals": "decisions.workings.goals",
    "decisions.hidden_truth": "teaching.process",
    "decisions.hidden_truth:Quadratic": "teaching.process:HiddenTruth",
    "decisions.optimise": "decisions.workings.optimise",
    "decisions.optimum_result": "decisions.workings.optimum",
    "decisions.process": "teaching.process",
    "decisions.process:BOOKKEEPING": "teaching.process:LOG_COLUMNS",
    "decisions.rivals": "decisions.workings.rivals",
    "decisions.rivals:aliases_of": "decisions.workings.rivals:aliases_of_leads",
    "decisions.rivals:Columns": "decisions.workings.rivals:RivalColumns",
    "decisions.run_search": "decisions.workings.run_search",
    "decisions.run_search:MOST_LEVELS": "decisions.workings.run_search:MOST_TRIED_LEVELS",
    "decisions.run_search:Space": "decisions.workings.run_search:AllowedRuns",
    "decisions.settings": "decisions.desirability",
    "decisions.surfaces": "decisions.workings.surface",
    "decisions.surfaces:Result": "core.results",
    "decisions.surfaces:factor_names": "decisions.workings.surface:factors_that_move",
    "design.arrangement": "design.workings.blocking",
    "design.arrays": "design.fractions",
    "design.balance": "design.blocking",
    "design.balance:centre_runs": "design.blocking:at_centre",
    "design.choice": "design.workings.choice",
    "design.choice:neighbours": "design.workings.choice:neighbouring_sizes",
    "design.climb": "design.exchange",
    "design.climb:Goal": "design.exchange:ClimbGoal",
    "design.constructions:factor_names": "design.workings.request",
    "design.evaluation": "design.workings.evaluation",
    "design.generators": "design.workings.generators",
    "design.merit": "design.workings.merit",
    "design.optimal:PATIENCE": "design.optimal:SHAKES_WITHOUT_GAIN",
    "design.optimal:Space": "design.optimal:LevelGrid",
    "design.optimal:gains": "design.optimal:exchange_gains",
    "design.optimal:climb": "design.optimal:climb_to_optimum",
    "design.plan": "design.workings.plan",
    "design.pool": "design.workings.search",
    "design.pool:SHAPES": "design.workings.search:FOLDOVER_SHAPES",
    "design.pool:screening_designs": "design.workings.search:screening_starts",
    "design.pool:standing": "design.workings.search:design_standing",
    "design.recovery:Truth": "design.recovery:PlantedEffects",
    "design.request": "design.workings.request",
    "design.request:MOST_LEVELS": "design.workings.request:MOST_LISTED",
    "design.run_sheet": "design.workings.run_sheet",
    "design.search": "design.workings.search",
    "design.sizing": "design.workings.standard_designs",
    "design.sizing:centre_runs": "design.workings.standard_designs:centre_rows",
    "design.sizing:filled": "design.workings.standard_designs:filled_to_size",
    "design.standard": "design.workings.standard_designs",
    "design.surfaces": "design.constructions",
    "design.swaps": "design.workings.rlof",
    "design.swaps:lower_bounds": "design.workings.rlof:swap_bounds",
    "design.tournament": "design.workings.tabu",
    "design.tournament:climb": "design.workings.tabu:tabu_climb",
    "design.updates": "design.workings.eci_updates",
    "design.whole_plots": "design.blocking",
    "design.whole_plots:LEAST_DF": "design.blocking:LEAST_PLOT_DF",
    "design.worst_model": "design.workings.rlof",
    "effects.aliasing:unit_columns": "core.numerics",
    "effects.higher": "effects.whole_effects",
    "effects.layouts": "effects.workings.recognise",
    "effects.natural_units": "models.estimates",
    "effects.nuisance:NO_LENGTH": "core.numerics",
    "effects.nuisance:span": "core.numerics",
    "effects.nuisance:project_out": "core.numerics",
    "effects.whole": "effects.whole_effects",
    "evidence.analysis": "evidence.workings.analysis",
    "evidence.analysis:agreement_table": "evidence.workings.verdict_wording",
    "evidence.analysis:method_sections": "evidence.workings.verdict_wording",
    "evidence.beliefs": "evidence.model_prior",
    "evidence.catalogue": "methods.workings.catalogue",
    "evidence.catalogue:error_df": "methods.workings.catalogue:second_order_error_df",
    "evidence.classical": "models.anova",
    "evidence.clear": "evidence.claims",
    "evidence.diagnostics": "models.diagnostics",
    "evidence.diagnostics:DUST": "models.diagnostics:LOST_IN_ROUNDING",
    "evidence.faulty_runs": "evidence.doubts",
    "evidence.findings": "evidence.workings.findings",
    "evidence.forecast:Belief": "evidence.forecast:LayerForecast",
    "evidence.forecast:gather_beliefs": "evidence.forecast:layer_forecasts",
    "evidence.forecast:mixture_quantile": "evidence.forecast:averaged_quantile",
    "evidence.layers": "evidence.posterior",
    "evidence.layers:Mixture": "evidence.posterior:Posterior",
    "evidence.layers:account": "evidence.doubts",
    "evidence.layers:plain_account": "evidence.doubts",
    "evidence.leads": "evidence.claims",
    "evidence.leads:without_idle": "evidence.claims:without_inactive",
    "evidence.leads:by_coefficient": "evidence.claims:largest_effects_first",
    "evidence.lookalikes": "evidence.doubts",
    "evidence.marginal": "models.marginal",
    "evidence.marginal:SIZES": "evidence.model_prior",
    "evidence.marginal:BATCH": "core.numerics",
    "evidence.marginal:log_size_prior": "evidence.model_prior",
    "evidence.marginal:size_patterns": "evidence.model_prior",
    "evidence.marginal:by_size": "evidence.posterior",
    "evidence.marginal:Evidence": "evidence.posterior",
    "evidence.marginal:weigh_evidence": "evidence.posterior",
    "evidence.meaning": "evidence.workings.means_wording",
    "evidence.meaning:LEAST_NEW": "evidence.workings.findings",
    "evidence.meaning:lower_terms": "evidence.workings.findings",
    "evidence.meaning:free_column": "evidence.workings.findings",
    "evidence.meaning:is_hidden": "evidence.workings.findings:is_confounded",
    "evidence.meaning:with_lower_terms": "evidence.workings.findings",
    "evidence.model_search": "evidence.workings.model_search",
    "evidence.other_names": "effects.workings.hidden_aliases",
    "evidence.run_order": "evidence.doubts",
    "evidence.scale_choice": "evidence.doubts",
    "evidence.scale_choice:POWERS": "evidence.doubts:TRIED_POWERS",
    "evidence.second_opinions": "evidence.workings.doubt_wording",
    "evidence.second_opinions:FAR_BEHIND": "evidence.workings.doubts",
    "evidence.second_opinions:WORTH_A_CHANGE": "evidence.workings.doubts",
    "evidence.simulate": "evidence.simulation",
    "evidence.simulate:KINDS": "evidence.simulation:TERM_KINDS",
    "evidence.simulate_study": "evidence.workings.simulation",
    "evidence.split_plots": "models.anova",
    "evidence.split_plots:Stratum": "evidence.noise_check",
    "evidence.split_plots:find_strata": "evidence.noise_check",
    "evidence.stability": "evidence.simulation",
    "evidence.stability_result": "evidence.workings.simulation",
    "evidence.verdict": "evidence.workings.verdict_wording",
    "evidence.verdict:doubts": "evidence.workings.verdict_wording:design_limits",
    "methods.bayes_forward_fit": "methods.workings.bayes_forward",
    "methods.distinct": "methods.workings.path",
    "methods.garrote_solver": "methods.workings.garrote",
    "methods.higarrote_fit": "methods.workings.higarrote",
    "methods.higarrote_fit:Options": "methods.workings.higarrote:GarroteOptions",
    "methods.lars_fit": "methods.workings.lars",
    "methods.lenth_fit": "methods.workings.lenth",
    "methods.path": "methods.workings.path",
    "methods.plsvs_fit": "methods.workings.plsvs",
    "methods.subsets": "methods.workings.subsets",
    "methods.two_stage_fit": "methods.workings.two_stage",
    "methods.two_stage_fit:Options": "methods.workings.two_stage:TwoStageOptions",
    "models.anova_table": "models.workings.anova_table",
    "models.averages": "models.workings.new_runs",
    "models.coded": "models.estimates",
    "models.fit": "models.workings.fit",
    "models.fit:UNKNOWN_BEND": "models.workings.new_runs",
    "models.fit:NOT_ESTIMABLE": "models.workings.new_runs",
    "models.fit:knows_the_bend": "models.workings.new_runs",
    "models.fit_wording": "models.workings.fit_wording",
    "models.level_means": "models.estimates",
    "models.new_runs": "models.workings.new_runs",
    "models.noted": "core.results",
    "models.optimum": "models.workings.best_point",
    "models.optimum:best_point": "models.workings.best_point:best_run",
    "models.prediction": "models.estimates",
    "models.refit": "models.least_squares",
    "models.refit:t_ratios": "core.numerics:t_statistics",
    "models.refit:two_sided_p": "core.numerics",
    "models.space": "models.workings.best_point",
    "models.space:Space": "models.workings.best_point:SearchSpace",
    "models.stated": "models.workings.fit",
    "models.strata": "models.whole_plots",
    "models.summary": "core.results",
    "prior.gp_batch": "prior.workings.gp_search",
    "prior.gp_result": "prior.gp_fit",
    "prior.gp_search": "prior.workings.gp_search",
    "prior.gp_search:descend": "prior.workings.gp_search:newton_descent",
    "prior.gp_search:finalists": "prior.workings.gp_search:best_valleys",
    "views.cli:Parser": "views.cli.program",
    "views.cli:make_parser": "views.cli.program",
    "views.cli:file_first": "views.cli.program",
    "views.cli:send": "views.cli.program",
    "views.cli:complain": "views.cli.program",
    "views.cli:print_output": "views.cli.program",
    "views.cli:run_command": "views.cli.program",
    "views.cli:main": "views.cli.program",
    "views.cli_analyze": "views.cli.analyze",
    "views.cli_design": "views.cli.design",
    "views.cli_follow_up": "views.cli.follow_up",
    "views.cli_optimise": "views.cli.optimise",
    "views.contours": "views.plots.contours",
    "views.course": "teaching.course",
    "views.course:Cell": "teaching.course:NotebookCell",
    "views.effect_plots": "views.plots.effects",
    "views.effect_plots:level_means": "views.plots.effects:observed_means",
    "views.effect_plots:main_effects": "views.plots.effects:main_effects_plot",
    "views.effect_plots:residuals": "views.plots.evidence:residual_plot",
    "views.evidence_plots": "views.plots.evidence",
    "views.evidence_plots:front": "views.plots.designs",
    "views.evidence_plots:design_bars": "views.plots.designs",
    "views.explorers:EXPLORERS": "views.explorers.methods",
    "views.explorers:heredity_switch": "views.explorers.methods",
    "views.explorers:path_slider": "views.explorers.methods",
    "views.explorers:model_at": "views.explorers.methods",
    "views.explorers:PathExplorer": "views.explorers.methods",
    "views.explorers:PlsvsExplorer": "views.explorers.methods",
    "views.explorers:tests_at": "views.explorers.methods",
    "views.explorers:two_stage_backdrop": "views.explorers.methods",
    "views.explorers:fits_by_count": "views.explorers.methods",
    "views.explorers:TwoStageExplorer": "views.explorers.methods",
    "views.explorers:natural_kind": "views.explorers.methods",
    "views.explorers:explore": "views.explorers.methods",
    "views.follow_up_explorer": "views.explorers.follow_up",
    "views.follow_up_plots": "views.plots.designs",
    "views.noise_plots": "views.plots.evidence",
    "views.path_plots": "views.plots.paths",
    "views.plots:KINDS": "views.plots.kinds",
    "views.plots:Kind": "views.plots.kinds",
    "views.plots:plan_power": "views.plots.designs",
    "views.plots:parts_of": "views.plots.kinds",
    "views.plots:plots_for": "views.plots.kinds",
    "views.plots:check_plot_options": "views.plots.kinds",
    "views.plots:axes_for": "views.plots.kinds",
    "views.plots:draw_on": "views.plots.kinds",
    "views.plots:draw_on_new_figure": "views.plots.kinds",
    "views.plots:plot": "views.plots.kinds",
    "views.power_plot": "views.plots.designs",
    "views.power_plot:REACH": "views.plots.designs:POWER_REACH",
    "views.power_plot:DASHES": "views.plots.designs:LINE_STYLES",
    "views.prior_explorer": "views.explorers.prior",
    "views.profiler": "views.explorers.profiler",
    "views.slices": "decisions.workings.surface",
    "views.slices:Surface": "decisions.workings.surface:DrawnSurface",
    "views.slices:shared_factors": "decisions.workings.surface:drawn_factors",
    "views.slices:by_importance": "decisions.workings.surface:factors_by_importance",
    "views.stage": "views.explorers.stage",
    "views.style": "views.plots.style",
    "views.style:SMALL": "views.plots.style:SMALL_TEXT",
}
OLD_MODULES = {f"hieranalysis.{old.partition(':')[0]}" for old in MOVED}


def old_names(old: str) -> list[str]:
    """What `from old import *` gives, for a module that is gone."""
    listed = [key.partition(":")[2] for key in MOVED if key.startswith(f"{old}:")]
    return [*import_module(f"hieranalysis.{MOVED[old]}").__all__, *listed]


def look_up(module: str, name: str) -> object:
    """What the old `module` called `name`."""
    old = module.removeprefix("hieranalysis.")
    if name == "__all__" and old in MOVED:
        return old_names(old)
    target = MOVED.get(f"{old}:{name}") or MOVED.get(old)
    if target is None or name.startswith("__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, new_name = target.partition(":")
    return getattr(import_module(f"hieranalysis.{home}"), new_name or name)


class GoneModule(Loader):
    """Makes an empty module that hands on every name."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(look_up, module.__name__)


class ChangedModule(SourceFileLoader):
    """Loads a module that still exists, and hands on the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        GoneModule().exec_module(module)


class OldPaths(MetaPathFinder):
    """Answers an import of any module in `MOVED`."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None:
            return ModuleSpec(name, GoneModule())
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = ChangedModule(name, spec.loader.path)
        return spec


sys.meta_path.insert(0, OldPaths())
