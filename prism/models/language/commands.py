"""What becomes of each command and option in Dynare's manual: it is obeyed, skipped or refused.

The parser reads this table, and docs/reference/dynare-commands.md is made from it. Only what cannot change a
number is skipped. A refusal stops as little as it can: the results that it lists, or none, if what was asked
for is a result that prism does not make. Then a note names it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

# What a refusal can stop.
FILE = "the file"
VALUES = "the file, before the first solving command"
RESPONSES, MOMENTS, LIKELIHOOD = "responses", "moments", "the likelihood"
ESTIMATION, DECOMPOSITION, CONDITIONAL = "estimation", "the decomposition", "the conditional forecast"
SIMULATION, RULE, DRAWS = "the simulation", "the optimal rule", "estimation and forecasts"


@dataclass(frozen=True)
class Rule:
    status: Literal["obeyed", "skipped", "refused"]
    note: str = ""  # a sentence without its full stop; for a refusal, what to do instead
    stops: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()  # values of a refused option that ask for nothing
    options: Mapping[str, "Rule"] = field(default_factory=dict)  # without any, they share the command's rule
    block: bool = False  # it runs to `end;`
    solving: bool = False  # the model's values are those in force at the first such command
    matlab: bool = False  # it is a MATLAB function, and no word of the language


def obeyed(names: str, note: str = "", *options: dict[str, Rule]) -> dict[str, Rule]:
    merged = {name: rule for group in options for name, rule in group.items()}
    return dict.fromkeys(names.split(), Rule("obeyed", note, options=merged))


def skipped(names: str, note: str) -> dict[str, Rule]:
    return dict.fromkeys(names.split(), Rule("skipped", note))


def refused(names: str, note: str, *stops: str, unless: str = "") -> dict[str, Rule]:
    return dict.fromkeys(names.split(), Rule("refused", note, stops, tuple(unless.split())))


def block(rules: dict[str, Rule]) -> dict[str, Rule]:
    return {name: replace(rule, block=True) for name, rule in rules.items()}


def solving(rules: dict[str, Rule]) -> dict[str, Rule]:
    return {name: replace(rule, solving=True) for name, rule in rules.items()}


def matlab(rules: dict[str, Rule]) -> dict[str, Rule]:
    return {name: replace(rule, matlab=True) for name, rule in rules.items()}


_OUTPUT = "Output only"
_METHOD = "Another way to the same number"
_SAMPLER = "prism's own search and sampler find the same posterior"
_BY_HAND = "Write the equations that it stands for in the model block"
_IN_PLACE = "Make the change in the statement that it amends"
_NOT_MADE = "Run it in Dynare"
_PANDEMIC = "Remove it, and use --scale-pandemic for 2020-21"
_AS_ESTIMATED = "Give it to `estimation` instead"

_DISPLAY = skipped("nograph graph nodisplay graph_format noprint print tex dirname", _OUTPUT)
_SOLVERS = skipped(
    """solve_algo aim_solver k_order_solver qz_criterium qz_zero_threshold sylvester sylvester_fixed_point_tol
    dr dr_cycle_reduction_tol dr_logarithmic_reduction_tol dr_logarithmic_reduction_maxiter lyapunov
    lyapunov_fixed_point_tol lyapunov_doubling_tol""",
    _METHOD,
)
_RESPONSES = skipped(
    """irf irf_shocks irf_plot_threshold ar conditional_variance_decomposition contemporaneous_correlation""",
    "They choose what is shown, as the flags of `prism model` do",
)
_KALMAN = skipped(
    """kalman_algo fast_kalman_filter kalman_tol diffuse_kalman_tol lik_algo
    rescale_prediction_error_covariance use_univariate_filters_if_singularity_is_detected
    keep_kalman_algo_if_singularity_is_detected""",
    _METHOD,
)
_FILTERED = skipped(
    """filtered_vars smoother smoother_redux filter_covariance filter_step_ahead filter_decomposition
    smoothed_state_uncertainty selected_variables_only consider_all_endogenous consider_only_observed
    consider_all_endogenous_and_auxiliary""",
    _OUTPUT,
)
_DATA = obeyed("datafile xls_sheet xls_range first_obs nobs")
_PARAMETER_SET = obeyed("parameter_set", "`calibration` is the file's values; any other is estimated")

_STOCH_SIMUL = (
    obeyed("loglinear", "Responses and moments are of the logs"),
    obeyed("relative_irf", "Responses are to a shock of 100 units, at first order"),
    obeyed("hp_filter", "It is the default of --hp"),
    refused("order", "Results are first order, or second with --order 2", unless="1"),
    refused("periods", "Moments are the population's, or simulated with --simulate", unless="0"),
    refused("one_sided_hp_filter bandpass_filter", "Choose --hp LAMBDA, or --hp 0", MOMENTS, unless="0"),
    refused("spectral_density", _NOT_MADE, unless="0"),
    refused("partial_information", "Remove it, or use EXPECTATION", FILE, unless="0"),
    skipped("pruning", "Second order is always pruned"),
    skipped("drop replic simul_replic", "They size simulations, where prism's results are exact"),
    skipped("filtered_theoretical_moments_grid hp_ngrid", _METHOD),
    skipped("nocorr nodecomposition nofunctions nomoments dr_display_tol", _OUTPUT),
    _DISPLAY, _SOLVERS, _RESPONSES,
)  # fmt: skip
_FORESIGHT_SETUP = (obeyed("periods"), refused("datafile", "Write the paths in a shocks block", SIMULATION))
_FORESIGHT_SOLVER = (
    refused("lmmcp", "Write each bound with max or min in its equation", SIMULATION, unless="0"),
    refused("linear_approximation", "Remove it to solve the model as it is written", SIMULATION, unless="0"),
    skipped(
        """maxit tolf tolx stack_solve_algo robust_lin_solve solve_algo no_homotopy markowitz
        minimal_solving_periods endogenous_terminal_period""",
        _METHOD,
    ),
    skipped("noprint print", _OUTPUT),
)
_OCCBIN = (
    obeyed("simul_periods simul_check_ahead_periods simul_curb_retrench"),
    skipped("simul_maxit", _METHOD),
    skipped("simul_periodic_solution", "Guesses that go round in a circle are always an error"),
    skipped("simul_debug", _OUTPUT),
)
_OCCBIN_FILTERS = skipped(
    """smoother_periods smoother_maxit smoother_check_ahead_periods smoother_curb_retrench smoother_debug
    smoother_periodic_solution smoother_inversion_filter smoother_piecewise_kalman_filter likelihood_periods
    likelihood_maxit likelihood_check_ahead_periods likelihood_curb_retrench likelihood_periodic_solution
    likelihood_inversion_filter likelihood_piecewise_kalman_filter likelihood_max_kalman_iterations
    filter_use_relaxation""",
    "They serve estimation, which is refused with constraints",
)
_PLANNER = (obeyed("planner_discount instruments"), skipped("planner_discount_latex_name", _OUTPUT))
_ESTIMATION = (
    _DATA,
    obeyed("presample loglinear logdata"),
    obeyed("prefilter", "Results get the means back. It is refused with `observation_trends`"),
    obeyed("lik_init", "1, 2 or 3. It starts the likelihood; history is smoothed from the model's own start"),
    obeyed("harvey_scale_factor", "Set in `options_`, it is the variance under lik_init=2"),
    obeyed("diffuse_filter", "A unit root gets the diffuse filter with or without it"),
    obeyed("mode_file", "Its values become the model's"),
    obeyed("mode_compute", "With 0, the starting values become the model's; any other is prism's own search"),
    obeyed("relative_irf", "It holds for a later `stoch_simul`"),
    refused("order", "Use order=1", LIKELIHOOD, unless="1"),
    refused("dsge_var dsge_varlag", "Remove it to estimate the model itself", LIKELIHOOD),
    refused("endogenous_prior", "Remove it to use the stated priors", LIKELIHOOD, unless="0"),
    refused("heteroskedastic_filter", _PANDEMIC, LIKELIHOOD, unless="0"),
    refused("prior_trunc", "Priors are not trimmed; state bounds in estimated_params", unless="0"),
    refused("load_mh_file mh_recover", "The posterior is drawn afresh", unless="0"),
    skipped(
        """mh_replic sub_draws posterior_max_subsample_draws mh_nblocks mh_drop mh_jscale mh_init_scale
        mh_tune_jscale mh_tune_guess mh_posterior_mode_estimation mcmc_jumping_covariance huge_number
        load_results_after_load_mh mh_initialize_from_previous_mcmc mh_initialize_from_previous_mcmc_directory
        mh_initialize_from_previous_mcmc_record mh_initialize_from_previous_mcmc_prior optim cova_compute
        posterior_sampling_method posterior_sampler_options use_penalized_objective_for_hessian
        analytic_derivation no_init_estimation_check_first_obs""",
        _SAMPLER,
    ),
    skipped(
        """plot_priors posterior_nograph posterior_graph conf_sig mh_conf_sig silent_optimizer mode_check
        mode_check_neighbourhood_size mode_check_symmetric_plots mode_check_number_of_points nodiagnostic
        bayesian_irf moments_varendo no_posterior_kernel_density forecast taper_steps geweke_interval
        raftery_lewis_diagnostics raftery_lewis_qrs""",
        _OUTPUT,
    ),
    skipped(
        """number_of_particles resampling resampling_threshold resampling_method filter_algorithm cpf_weights
        proposal_approximation distribution_approximation nonlinear_filter_initialization
        particle_filter_options""",
        "They have no effect at first order",
    ),
    _DISPLAY, _SOLVERS, _RESPONSES, _KALMAN, _FILTERED,
)  # fmt: skip

COMMANDS: dict[str, Rule] = {
    # Declarations and the model
    **obeyed("var varexo varexo_det parameters predetermined_variables trend_var log_trend_var varobs"),
    **skipped("model_local_variable", "It gives a TeX name"),
    **obeyed(
        "external_function",
        "Its `.m` file must hold scalar formulas, which are differentiated exactly",
        obeyed("name nargs"),
        skipped("first_deriv_provided second_deriv_provided", _METHOD),
    ),
    **block(
        obeyed(
            "model",
            "",
            obeyed("linear"),
            skipped(
                """use_dll block bytecode cutoff mfs no_static differentiate_forward_vars parallel_local_files
                balanced_growth_test_tol""",
                _METHOD,
            ),
        )
    ),
    **refused("change_type model_replace model_remove var_remove model_options", _IN_PLACE, FILE),
    **refused("var_model trend_component_model var_expectation_model pac_model", _BY_HAND, FILE),
    **block(obeyed("verbatim", "Its lines are read as MATLAB")),
    **block(refused("epilogue", "Define its variables in the model block")),
    # Values and the steady state
    **block(obeyed("initval", "", skipped("all_values_required", "It only checks"))),
    **block(obeyed("steady_state_model", "It may set parameters")),
    **block(obeyed("shocks", "", obeyed("overwrite surprise"))),
    **obeyed(
        "steady",
        "",
        obeyed("nocheck", "A steady state that is written out need not solve the model, unless levels drift"),
        skipped("maxit tolf tolx solve_algo markowitz", _METHOD),
        skipped("homotopy_mode homotopy_steps homotopy_force_continue", _METHOD),
        skipped("noprint", _OUTPUT),
    ),
    **block(refused("homotopy_setup", "Assign the final values, and give a closer initval", VALUES)),
    **obeyed("load_params_and_steady_state"),
    **refused("initval_file", "Write the values in the model file", VALUES),
    **matlab(obeyed("set_param_value get_param_by_name set_shock_stderr_value get_shock_stderr_by_name")),
    **skipped("check resid model_diagnostics model_info", "Every solution is checked"),
    # Stochastic solutions
    **solving(obeyed("stoch_simul", "`prism model irf`, `moments` and `variance`", *_STOCH_SIMUL)),
    **solving(refused("extended_path", _NOT_MADE)),
    # Deterministic and constrained models
    **obeyed("perfect_foresight_setup", "", *_FORESIGHT_SETUP),
    **solving(obeyed("perfect_foresight_solver", "`prism model perfect-foresight`", *_FORESIGHT_SOLVER)),
    **solving(obeyed("simul", "`prism model perfect-foresight`", *_FORESIGHT_SETUP, *_FORESIGHT_SOLVER)),
    **block(obeyed("endval histval", "", skipped("all_values_required", "It only checks"))),
    **block(obeyed("mshocks", "", obeyed("overwrite"))),
    **refused("histval_file smoother2histval", "Write the values in histval", SIMULATION),
    **refused("periods", "Give it as an option of the command that simulates"),
    **matlab(refused("init_plan basic_plan flip_plan det_cond_forecast", "Use `prism scenario`")),
    **block(obeyed("occbin_constraints", "Responses and moments are those of the usual regime")),
    **obeyed("occbin_setup", "", *_OCCBIN, _OCCBIN_FILTERS),
    **solving(obeyed("occbin_solver", "`prism model occbin`", *_OCCBIN)),
    **skipped("occbin_graph occbin_write_regimes", _OUTPUT),
    # Optimal policy
    **obeyed("planner_objective"),
    **obeyed("ramsey_model", "The planner's conditions join the model", *_PLANNER),
    **solving(obeyed("ramsey_policy", "`ramsey_model` and `stoch_simul` in one", *_PLANNER, *_STOCH_SIMUL)),
    **solving(
        obeyed(
            "discretionary_policy",
            "At first order, with a quadratic objective",
            *_PLANNER,
            *_STOCH_SIMUL,
            skipped("discretionary_tol maxit", _METHOD),
        )
    ),
    **block(refused("ramsey_constraints", "Use `prism scenario --optimal` for a lower bound", FILE)),
    **refused("evaluate_planner_objective", _NOT_MADE),
    **solving(
        obeyed(
            "osr",
            "`prism model osr`; other results are at the optimal rule",
            *_STOCH_SIMUL,
            skipped("opt_algo optim maxit tolf silent_optimizer huge_number", "prism has its own search"),
        )
    ),
    **obeyed("osr_params"),
    **block(obeyed("optim_weights osr_params_bounds")),
    # Estimation
    **block(obeyed("estimated_params", "", obeyed("overwrite"))),
    **block(obeyed("estimated_params_init", "", obeyed("use_calibration"))),
    **block(obeyed("estimated_params_bounds observation_trends")),
    **refused("estimated_params_remove", _IN_PLACE, FILE),
    **refused("deterministic_trends", "Use observation_trends", FILE),
    **solving(obeyed("estimation", "`prism run`, `prism estimate` and `prism model loglik`", *_ESTIMATION)),
    **obeyed(
        "data",
        "",
        obeyed("file first_obs last_obs nobs xls_sheet xls_range"),
        refused("series", "Save the series as CSV, and name it with file=", LIKELIHOOD),
    ),
    **obeyed("set_time", "It dates the first row of data that have no dates"),
    **skipped("unit_root_vars", "Unit roots are found"),
    **skipped("dsample", _OUTPUT),
    **block(refused("heteroskedastic_shocks", _PANDEMIC, LIKELIHOOD)),
    **block(refused("filter_initial_state", "Remove it to start from the steady state", LIKELIHOOD)),
    **solving(refused("method_of_moments", "To match responses, use `prism estimate --method irf`")),
    **block(skipped("matched_moments", "It serves `method_of_moments`")),
    **refused("model_comparison", "Use `prism diagnose evidence`"),
    **refused("prior_function posterior_function bvar_density bvar_forecast", _NOT_MADE),
    **solving(refused("identification", "Use `prism model identify`")),
    **solving(refused("dynare_sensitivity", _NOT_MADE)),
    **block(
        refused("irf_calibration moment_calibration", "State priors on responses in `// prism: prior` lines")
    ),
    # Smoothing and forecasts
    **solving(
        obeyed(
            "calib_smoother",
            "It names the data if no `estimation` does",
            _DATA,
            refused("prefilter loglinear", _AS_ESTIMATED, DECOMPOSITION, unless="0"),
            skipped("diffuse_filter", _METHOD),
            _PARAMETER_SET,
            _KALMAN,
            _FILTERED,
        )
    ),
    **obeyed(
        "shock_decomposition",
        "`prism model decompose`",
        _PARAMETER_SET,
        _DATA,
        obeyed("use_shock_groups"),
        refused("prefilter loglinear", _AS_ESTIMATED, DECOMPOSITION, unless="0"),
        refused("init_state with_epilogue", "Remove it", DECOMPOSITION, unless="0"),
        skipped("diffuse_filter diffuse_kalman_tol", _METHOD),
        skipped("colormap", _OUTPUT),
        _DISPLAY,
    ),
    **block(obeyed("shock_groups", "The first block groups the briefing's decompositions", obeyed("name"))),
    **refused("realtime_shock_decomposition initial_condition_decomposition", _NOT_MADE),
    **block(refused("init2shocks generate_irfs", _NOT_MADE)),
    **refused("forecast", "`prism run` forecasts from the end of the data"),
    **obeyed(
        "conditional_forecast",
        "`prism model conditional` gives the mean paths",
        _PARAMETER_SET,
        obeyed("controlled_varexo periods"),
        skipped("replic conf_sig", "They size the bands, which `prism scenario` gives"),
    ),
    **block(obeyed("conditional_forecast_paths")),
    # Markov switching
    **refused("markov_switching", "Keep one regime", FILE),
    **block(refused("svar_identification", _NOT_MADE)),
    **refused(
        """svar sbvar ms_estimation ms_simulation ms_compute_mdd ms_compute_probabilities ms_irf ms_forecast
        ms_variance_decomposition""",
        _NOT_MADE,
    ),
    # Output
    **skipped(
        """plot_conditional_forecast plot_shock_decomposition squeeze_shock_decomposition rplot dynatype
        dynasave save_params_and_steady_state write_latex_dynamic_model write_latex_static_model
        write_latex_original_model write_latex_steady_state_model""",
        _OUTPUT,
    ),
    **matlab(
        skipped(
            """print_bytecode_dynamic_model print_bytecode_static_model write_latex_definitions
            write_latex_parameter_table write_latex_prior_table collect_latex_files generate_trace_plots
            dynare_version internals prior get_mean get_irf get_smooth get_update""",
            _OUTPUT,
        )
    ),
    **skipped("compilation_setup", _METHOD),
    **matlab(skipped("set_dynare_seed", "--seed seeds prism's own draws")),
}

# `options_.NAME = value` sets the option of that name for the commands below it. Two have other names.
OPTION_OF_FIELD = {"steadystate.nocheck": "nocheck", "bandpass.indicator": "bandpass_filter"}
# The fields of `options_` that are no command's option.
FIELDS = {
    **refused("varobs", "Use the statement varobs", VALUES),
    **refused("noconstant", "Use prefilter, with observables whose steady state is zero", LIKELIHOOD),
    **refused("initial_period dataset", "Use set_time and data"),
    **skipped(
        """solve_tolf solve_tolx dynatol steady simul maxit_ riccati_tol lyapunov_complex_threshold
        gradient_epsilon gradient_method threads mh_nblck csminwel newrat simplex cmaes""",
        _METHOD,
    ),
    **skipped("debug verbosity console_mode figures bandpass plot_shock_decomp SpectralDensity", _OUTPUT),
}
# As in Dynare, these options of one command hold for later ones.
CARRIED = frozenset(
    [
        "loglinear",
        "logdata",
        "relative_irf",
        "hp_filter",
        "datafile",
        "xls_sheet",
        "xls_range",
        "first_obs",
        "nobs",
        "presample",
        "prefilter",
        "lik_init",
        "mode_file",
        "nocheck",
    ]
)
# Of the `dynare` command, which a file may give in a first line `// --+ options: nostrict +--`.
INVOCATION = {
    **obeyed("nostrict", "Also --nostrict"),
    **obeyed("-D", "Also --define"),
    **refused("exclude_eqs include_eqs", "Remove the equations from the model block", FILE),
    **skipped("-I", "A file that is not found is an error; use @#includepath"),
    **skipped(
        """noclearall onlyclearglobals debug notmpterms savemacro onlymacro linemacro nolinemacro onlymodel
        nolog output language params_derivs_order nowarn notime transform_unary_ops json jsonstdout onlyjson
        jsonderivsimple warn_uninit console nograph nointeractive nopathchange nopreprocessoroutput mexext
        matlabroot parallel conffile parallel_slave_open_mode parallel_test parallel_use_psexec fast
        minimal_workspace compute_xrefs stochastic use_dll nocommutativity""",
        "They govern Dynare's own files and output",
    ),
}

KEYWORDS = frozenset(name for name, rule in COMMANDS.items() if not rule.matlab)
DETERMINISTIC = ("perfect_foresight_solver", "simul")
STOCHASTIC = ("stoch_simul", "ramsey_policy", "discretionary_policy", "osr")  # these share their options
