"""QIS4's parameters, as tables 1 to 4 of Wanat (2011) give them.

S. Wanat, "Modeling of dependencies in the context of the aggregation of solvency capital
requirements in Solvency II", after the QIS4 Technical Specifications (2008), section TS.XIII.B.
"""

from xlcopula.core.solvency.lines import DIRECT_NON_LIFE, Line
from xlcopula.core.solvency.tables import Correlations, column, from_triangle

LINES = (*DIRECT_NON_LIFE, Line.NP_PROPERTY, Line.NP_CASUALTY, Line.NP_MARINE)

#: TS.XIII.B.18.
ALPHA = 0.995
#: Between a line's premium risk and its reserve risk.
RHO_PR = 0.5

#: Table 4; TS.XIII.B.27.
SIGMA_PREM = column(0.09, 0.09, 0.125, 0.1, 0.125, 0.15, 0.05, 0.075, 0.11, 0.15, 0.15, 0.15)
#: Table 3; TS.XIII.B.25.
SIGMA_RES = column(0.12, 0.07, 0.1, 0.1, 0.15, 0.15, 0.1, 0.1, 0.1, 0.15, 0.15, 0.15)

BETWEEN_LINES = Correlations(
    "Wanat (2011), table 2",
    LINES,
    from_triangle(
        [1],
        [0.5, 1],
        [0.5, 0.25, 1],
        [0.25, 0.25, 0.25, 1],
        [0.5, 0.25, 0.25, 0.25, 1],
        [0.25, 0.25, 0.25, 0.25, 0.5, 1],
        [0.5, 0.5, 0.25, 0.25, 0.5, 0.5, 1],
        [0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1],
        [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1],
        [0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 1],
        [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1],
        [0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 1],
    ),
)

BSCR = Correlations(
    "Wanat (2011), table 1",
    ("non_life", "life", "health", "market", "default"),
    from_triangle(
        [1],
        [0, 1],
        [0, 0.25, 1],
        [0.25, 0.25, 0.25, 1],
        [0.5, 0.25, 0.25, 0.25, 1],
    ),
)
