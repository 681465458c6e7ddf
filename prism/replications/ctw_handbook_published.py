"""Tables 1 and 2 of Christiano, Trabandt and Walentin's Handbook draft (2009): modes and their s.d.

Left out: the column "high sigma_L", whose sigma_L is not stated, and the modes that our copy has lost.
"""

from typing import NamedTuple


class Column(NamedTuple):
    model: str
    modes: dict[str, tuple[float, float]]
    shocks: tuple[str, ...] = ()  # all three, if empty
    at_prior_mean: tuple[str, ...] = ()
    inflation_weight: float = 1.0  # on the impact of neutral technology on inflation, section 7.2.1


# fmt: off
COLUMNS = {
    "baseline": Column("ctw-baseline", {
        "xi_p": (0.343, 0.094), "xi_w": (0.882, 0.012), "lambda_f": (1.183, 0.057), "lambda_w": (1.199, 0.05),
        "kappa_f": (0.445, 0.265), "rho_R": (0.868, 0.011), "r_pi": (1.507, 0.118), "r_y": (0.065, 0.017),
        "b": (0.772, 0.013), "sigma_a": (0.265, 0.049), "S2": (15.367, 2.67), "nu_f": (0.225, 0.065),
        "rho_z": (0.858, 0.011), "rho_psi": (0.786, 0.028),
        "stderr_e_z": (0.048, 0.003), "stderr_e_psi": (0.093, 0.009), "stderr_e_R": (0.128, 0.006),
    }),
    "unemployment": Column("ctw-unemployment", {
        "xi_p": (0.759, 0.048), "xi_w": (0.781, 0.02), "lambda_f": (1.342, 0.059), "kappa_f": (0.16, 0.09),
        "rho_R": (0.864, 0.013), "r_pi": (1.423, 0.103), "r_y": (0.066, 0.017), "b": (0.76, 0.015),
        "sigma_L": (2.754, 0.601), "sigma_a": (0.133, 0.061), "S2": (17.281, 2.653), "nu_f": (0.452, 0.147),
        "gamma_1": (2.415, 0.302), "gamma_2": (7.237, 0.647), "rho_z": (0.851, 0.025),
        "rho_psi": (0.742, 0.048),
        "stderr_e_z": (0.051, 0.007), "stderr_e_psi": (0.105, 0.015), "stderr_e_R": (0.128, 0.007),
    }),
    "high weight": Column("ctw-baseline", {
        "xi_p": (0.615, 0.035), "xi_w": (0.871, 0.014), "lambda_f": (1.146, 0.056), "lambda_w": (1.199, 0.05),
        "kappa_f": (0.031, 0.017), "rho_R": (0.868, 0.011), "r_pi": (1.403, 0.099), "r_y": (0.075, 0.021),
        "b": (0.769, 0.013), "sigma_a": (0.219, 0.047), "S2": (14.884, 2.681), "nu_f": (0.434, 0.146),
        "rho_z": (0.754, 0.045), "rho_psi": (0.764, 0.035),
        "stderr_e_z": (0.074, 0.01), "stderr_e_psi": (0.101, 0.011), "stderr_e_R": (0.126, 0.006),
    }, inflation_weight=10),
    "search": Column("ctw-search", {
        "xi_p": (0.894, 0.005), "lambda_f": (1.592, 0.067), "kappa_f": (0.963, 0.019), "b": (0.757, 0.012),
        "sigma_a": (0.189, 0.028), "S2": (11.44, 1.763),
    }),
    "policy shock only": Column("ctw-baseline", {
        "xi_p": (0.581, 0.101), "xi_w": (0.798, 0.024), "lambda_f": (1.1, 0.086), "lambda_w": (1.201, 0.05),
        "kappa_f": (0.807, 0.152), "rho_R": (0.875, 0.015), "r_pi": (1.452, 0.118), "r_y": (0.097, 0.07),
        "b": (0.814, 0.019), "sigma_a": (0.101, 0.075), "S2": (10.066, 2.031), "nu_f": (0.639, 0.153),
        "stderr_e_R": (0.127, 0.008),
    }, ("policy",)),
    "neutral shock only": Column("ctw-baseline", {
        "xi_p": (0.823, 0.068), "xi_w": (0.903, 0.014), "lambda_f": (1.2, 0.094), "lambda_w": (1.195, 0.05),
        "kappa_f": (0.226, 0.141), "rho_R": (0.909, 0.027), "r_pi": (1.535, 0.135), "r_y": (0.117, 0.034),
        "b": (0.551, 0.137), "sigma_a": (2.069, 0.758), "S2": (9.5, 4.502), "nu_f": (0.488, 0.271),
        "rho_z": (0.766, 0.062), "stderr_e_z": (0.086, 0.019),
    }, ("neutral",)),
    "investment shock only": Column("ctw-baseline", {
        "xi_p": (0.798, 0.087), "lambda_f": (1.239, 0.098), "kappa_f": (0.595, 0.374),
        "rho_R": (0.808, 0.073), "r_pi": (1.62, 0.145), "r_y": (0.171, 0.072), "b": (0.469, 0.129),
        "sigma_a": (0.088, 0.048), "S2": (9.967, 4.555), "nu_f": (0.606, 0.26),
    }, ("embodied",), at_prior_mean=("xi_w", "lambda_w")),
}
# fmt: on

# Section 7.1.1, on a policy easing. Quarters from the shock to the peak, and the range that we accept:
# "a little over one year" for quantities, and "after two years" for inflation.
PEAKS = dict.fromkeys(("output", "consumption", "investment", "hours"), (5, 3, 8)) | {"inflation": (8, 6, 12)}
AFTER_SIX_QUARTERS = {"unemployment": -0.12, "vacancies": 2.5}
PEAK_SIZES = {"hours": 0.2, "labour_force": 0.05}
