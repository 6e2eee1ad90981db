"""The sample inputs of pdavidsonFIA/solvency2sf for Lloyd's 2020 template, in GBP thousand."""

from xlcopula.core.solvency.lines import Line

#: In Western, Eastern and Southern Europe.
FIRST_REGION = "Western Europe"
PREMIUMS: dict[Line, tuple[float, ...]] = {
    Line.MOTOR_LIABILITY: (6000, 6000, 6000),
    Line.OTHER_MOTOR: (3000, 3000, 3000),
    Line.FIRE: (20000, 20000, 20000),
    Line.LIABILITY: (2000, 2000, 2000),
    Line.ASSISTANCE: (1000, 1000, 1000),
    Line.MEDICAL: (4000, 4000, 4000),
}
RESERVES: dict[Line, tuple[float, ...]] = {
    Line.MOTOR_LIABILITY: (10000, 10000),
    Line.OTHER_MOTOR: (5000, 5000),
    Line.FIRE: (7000, 7000, 7000),
    Line.LIABILITY: (1000, 1000),
    Line.ASSISTANCE: (2000, 2000),
    Line.MEDICAL: (3000, 3000),
}
CHARGES = {"NL_cat": 1221.8943310054178, "SCR_default": 4097.984397549942}
#: Non-life, life, of which unit-linked.
EARNED, EARNED_PRIOR, PROVISIONS = (500, 1000, 300), (200, 500, 200), (63000, 1600, 400)
UNIT_LINKED_EXPENSES = 250
WRITTEN = 500
LINEAR_LIFE = 41.4
ABSOLUTE_FLOOR = 3363.6363636363635

# Synthetic.
OWN_FUNDS, OWN_FUNDS_FOR_MCR = 40000, 36000
HISTORY_PREMIUMS = (13200, 13900, 14800, 15100, 16000, 16700, 17200, 17800)
HISTORY_LOSSES = (9650, 11020, 10310, 11930, 11200, 13540, 12470, 13260)
