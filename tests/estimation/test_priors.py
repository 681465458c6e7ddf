import numpy as np
import pytest
from scipy.integrate import quad

from prism.errors import ModelFileError
from prism.estimation.priors import make_prior, model_priors
from prism.estimation.target import Target
from prism.models.loading import model_from_text


@pytest.mark.parametrize(
    ("shape", "mean", "sd", "ends"),
    [
        ("normal", -1.5, 0.25, {}),
        ("beta", 0.7, 0.1, {}),
        ("beta", 0.2, 0.3, {"third": -1, "fourth": 2}),
        ("gamma", 2, 2, {}),
        ("gamma", 3, 0.5, {"third": 1}),
        ("inv_gamma", 0.5, 0.1, {}),
        ("inv_gamma2", 0.5, 0.1, {}),
        ("weibull", 2, 0.7, {}),
        ("uniform", 1, 0.5, {}),
    ],
)
def test_the_density_that_samplers_see_has_the_stated_mean_and_sd(shape, mean, sd, ends):
    target = Target([make_prior("x", shape, mean, sd, **ends)], lambda values: np.zeros(len(values)))

    def moment(power):
        def integrand(u):
            point = np.array([[u]])
            return target.values(point)[0, 0] ** power * np.exp(target.evaluate(point)[0][0])

        return quad(integrand, -30, 30, points=[-3, -1, 0, 1, 3], limit=200)[0]

    assert [moment(0), moment(1), moment(2)] == pytest.approx([1, mean, mean**2 + sd**2], rel=1e-6)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("beta_pdf, 0.5, 0.6", "standard deviation must be under 0.5"),
        ("beta_pdf, 1.5, 0.1", "outside its support"),
        ("gamma_pdf, 1, 0", "positive standard deviation"),
        ("0.5, 0, 1", "no shape"),
    ],
)
def test_an_impossible_prior_is_refused_with_its_line(line, cause):
    text = f"var y; varexo e; parameters a;\nmodel; y = a * e; end;\nestimated_params; a, {line}; end;"
    with pytest.raises(ModelFileError, match=f"line 3.*{cause}"):
        model_priors(model_from_text(text))
