"""The statements of Dynare's language that are skipped, and those that are refused."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The calibration is the one in force at the first of these.
DETERMINISTIC = _words("simul perfect_foresight_setup perfect_foresight_solver")
SOLVING = DETERMINISTIC | _words(
    "stoch_simul estimation calib_smoother identification dynare_sensitivity method_of_moments extended_path"
)
COMMANDS = _words("""
    steady check resid model_diagnostics model_info forecast conditional_forecast plot_conditional_forecast
    shock_decomposition realtime_shock_decomposition plot_shock_decomposition initial_condition_decomposition
    squeeze_shock_decomposition rplot dynatype dynasave save_params_and_steady_state model_comparison
    write_latex_dynamic_model write_latex_static_model write_latex_original_model
    write_latex_steady_state_model
    prior_function posterior_function bvar_density bvar_forecast smoother2histval histval_file osr_params
    unit_root_vars model_local_variable periods dsample set_time data compilation_setup
""")
BLOCKS = _words("""
    endval histval mshocks conditional_forecast_paths moment_calibration irf_calibration optim_weights
    osr_params_bounds matched_moments generate_irfs epilogue init2shocks svar_identification
""")

_POLICY = "Write the policy's first-order conditions, or a rule, in the model block"
_BY_HAND = "Write the equations that it stands for in the model block"
_IN_PLACE = "Make the change in the statement that it amends"
_VALUES = "Write the values in the model file"

# Each with what to do instead. These change the model wherever they stand.
REFUSED = {
    **dict.fromkeys(_words("planner_objective ramsey_model ramsey_policy discretionary_policy"), _POLICY),
    **dict.fromkeys(_words("ramsey_constraints evaluate_planner_objective"), _POLICY),
    **dict.fromkeys(_words("var_model trend_component_model var_expectation_model pac_model"), _BY_HAND),
    **dict.fromkeys(_words("change_type model_replace model_remove var_remove model_options"), _IN_PLACE),
    "estimated_params_remove": _IN_PLACE,
    "external_function": "Write the function out with the built-in ones",
    "occbin_constraints": "Keep one regime; for the lower bound, tag the rule with role='policy_rule'",
    "markov_switching": "Keep one regime",
    "heteroskedastic_shocks": "Remove it, and use --scale-pandemic for 2020-21",
    "filter_initial_state": "Remove it, and the filter starts from the model's own distribution",
    "deterministic_trends": "Use observation_trends",
}
# These change the values, which matters only before the first solving command.
REFUSED_BEFORE_SOLVING = {
    **dict.fromkeys(_words("load_params_and_steady_state initval_file homotopy_setup"), _VALUES),
    "osr": "Assign the rule's optimal coefficients in its place",
}

# Options of `estimation` that make it another likelihood. They are refused when a likelihood is asked for.
OTHER_LIKELIHOODS = {
    "prefilter": 'Remove it, and take the means out of the data, as remove = "mean" does in a recipe',
    "dsge_var": "Remove it to estimate the model itself",
    "endogenous_prior": "Remove it to use the stated priors",
    "heteroskedastic_filter": "Remove it, and use --scale-pandemic for 2020-21",
}
# Options that choose the sample or the filter's start, which here are all the data and the exact start.
UNUSED_OPTIONS = ("first_obs", "nobs", "presample", "lik_init", "prior_trunc")
