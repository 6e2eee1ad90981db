"""Tables 1 to 4 of S. Wanat (2011) on the aggregation of solvency capital requirements."""

from tests.sheet.functions import solvency_figures

SIGMA_PREM = [0.09, 0.09, 0.125, 0.10, 0.125, 0.15, 0.05, 0.075, 0.11, 0.15, 0.15, 0.15]
SIGMA_RES = [0.12, 0.07, 0.10, 0.10, 0.15, 0.15, 0.10, 0.10, 0.10, 0.15, 0.15, 0.15]
TRIANGLE = [
    *(row[: at + 1] for at, row in enumerate(solvency_figures.CORR[:9])),
    [0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 1],
    [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1],
    [0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 1],
]
CORR = [[TRIANGLE[max(i, j)][min(i, j)] for j in range(12)] for i in range(12)]
BSCR = [
    [1, 0, 0, 0.25, 0.5],
    [0, 1, 0.25, 0.25, 0.25],
    [0, 0.25, 1, 0.25, 0.25],
    [0.25, 0.25, 0.25, 1, 0.25],
    [0.5, 0.25, 0.25, 0.25, 1],
]
