import timeit

import xlcopula
from tests.benchmarks.harness import Row, best_time, cold_time, duration

TITLE = "Single calls and start-up"
LOSS_RATIOS = ["normal(0.773052,0.166708)", "normal(0.482837,0.155823)"]
NEW_CALLS = {
    "two-risk bounds, nothing known": ("COPULA_VAR_BOUNDS", LOSS_RATIOS, 0.99),
    "two-risk bounds, Clayton and survival Gumbel": (
        *("COPULA_VAR_BOUNDS", LOSS_RATIOS, 0.99, None),
        *("clayton(1.521)", "survival_gumbel(1.76)"),
    ),
    "two-risk bounds, t": ("COPULA_VAR_BOUNDS", LOSS_RATIOS, 0.99, None, "t(0.5,4)"),
    "Π, Gumbel, Lomax claims": ("PREMIUM_PI", "lomax(2.5,1.5)", 10, "gumbel", 0.5),
    "Π, t, Weibull claims": ("PREMIUM_PI", "weibull(0.5,0.5)", 10, "t(df=2)", 0.5),
    "Π, Clayton, gamma claims": ("PREMIUM_PI", "gamma(2,0.5)", 10, "clayton", 0.5),
}


def run():
    def repeated():
        return xlcopula.QIS4_NLPR([1, 1], [1.2, 1.2], [1, 2])

    seconds = min(timeit.repeat(repeated, number=1000, repeat=5)) / 1000
    yield Row("Repeated `QIS4_NLPR`", duration(seconds), "", "under 100 µs", seconds < 1e-4)
    for job, (name, *arguments) in NEW_CALLS.items():
        function = getattr(xlcopula, name)
        seconds = best_time(lambda function=function, arguments=arguments: function(*arguments))
        yield Row(f"New {job}", duration(seconds), "", "under 20 ms", seconds < 0.02)
    ours = cold_time("-c", "import xlcopula", repeats=7)
    peer = cold_time("-c", "import scipy.special, scipy.optimize", repeats=7)
    yield Row(
        "`import xlcopula`",
        f"{duration(ours)}, {ours / peer:.2f} times as long",
        f"`import scipy.special, scipy.optimize`: {duration(peer)}",
        "at most 1.5 times",
        ours <= 1.5 * peer,
    )
