"""What every copula must satisfy, whatever its family."""

import numpy as np
import pytest

from tests.core.copulas.cases import COPULAS, ORDINARY, for_risks
from xlcopula.core.copulas import FAMILIES
from xlcopula.core.probability import Prob, side_by_side

every_copula = pytest.mark.parametrize("copula", COPULAS, ids=str)

LOGITS = np.array([-np.inf, -600, -115, -23, -4, -0.7, 0, 0.3, 2, 9, 40, 230, np.inf])
U, V = Prob.from_logit(LOGITS[:, None]), Prob.from_logit(LOGITS[None, :])


def assert_probabilities(result):
    assert ((result.p >= 0) & (result.q >= 0)).all()
    np.testing.assert_allclose(result.p + result.q, 1, rtol=1e-12)


def test_the_cases_cover_every_family():
    assert {type(copula) for copula in ORDINARY} >= set(FAMILIES.values())


@every_copula
def test_every_probability_is_one_on_the_closed_square(copula):
    assert_probabilities(copula.cdf(side_by_side(U, V)))
    assert_probabilities(copula.joint_survival(side_by_side(U, V)))
    assert_probabilities(copula.conditional(U, V))
    assert_probabilities(copula.conditional_quantile(U, V))
    assert np.isfinite(copula.excess(U, V)).all()


@pytest.mark.parametrize("copula", for_risks(3), ids=str)
def test_a_certain_third_risk_changes_nothing(copula):
    u, v = Prob.of([1e-9, 0.2, 0.999]), Prob.of([0.4, 0.7, 0.9999])
    for method, certain in ((copula.cdf, 1.0), (copula.joint_survival, 0.0)):
        three = method(side_by_side(u, Prob.of(certain), v))
        simulated = getattr(copula, "rho", 0) < 0
        np.testing.assert_allclose(
            three, method(side_by_side(u, v)), rtol=1e-4 if simulated else 1e-9
        )
