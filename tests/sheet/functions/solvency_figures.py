"""Solvency II's tables in full, as Delegated Regulation (EU) 2015/35 and its amendments list them.

The 2027 MCR factors are those of rds0001/solvency2-python 0.5.0 and are provisional.
"""

# fmt: off
# Annex II
NON_LIFE_NAMES = [
    "Motor vehicle liability insurance and proportional reinsurance",
    "Other motor insurance and proportional reinsurance",
    "Marine, aviation and transport insurance and proportional reinsurance",
    "Fire and other damage to property insurance and proportional reinsurance",
    "General liability insurance and proportional reinsurance",
    "Credit and suretyship insurance and proportional reinsurance",
    "Legal expenses insurance and proportional reinsurance",
    "Assistance and its proportional reinsurance",
    "Miscellaneous financial loss insurance and proportional reinsurance",
    "Non-proportional casualty reinsurance",
    "Non-proportional marine, aviation and transport reinsurance",
    "Non-proportional property reinsurance",
]
# Annex XIV
NSLT_NAMES = [
    "Medical expense insurance and proportional reinsurance",
    "Income protection insurance and proportional reinsurance",
    "Workers' compensation insurance and proportional reinsurance",
    "Non-proportional health reinsurance",
]
# Annex XIX
MCR_NAMES = [
    "Medical expense insurance",
    "Income protection insurance",
    "Workers' compensation insurance",
    *NON_LIFE_NAMES,
    NSLT_NAMES[3],
]
SIGMAS_2015 = {
    "sigma_prem": [0.1, 0.08, 0.15, 0.08, 0.14, 0.12, 0.07, 0.09, 0.13, 0.17, 0.17, 0.17],
    "sigma_res": [0.09, 0.08, 0.11, 0.1, 0.11, 0.19, 0.12, 0.2, 0.2, 0.2, 0.2, 0.2],
    "nslt_sigma_prem": [0.05, 0.085, 0.08, 0.17],
    "nslt_sigma_res": [0.05, 0.14, 0.11, 0.2],
}
SIGMAS_2019 = {
    "sigma_prem": [0.1, 0.08, 0.15, 0.08, 0.14, 0.19, 0.083, 0.064, 0.13, 0.17, 0.17, 0.17],
    "sigma_res": [0.09, 0.08, 0.11, 0.1, 0.11, 0.172, 0.055, 0.22, 0.2, 0.2, 0.2, 0.2],
    "nslt_sigma_prem": [0.05, 0.085, 0.096, 0.17],
    "nslt_sigma_res": [0.057, 0.14, 0.11, 0.17],
}
CORR = [
    [1, 0.5, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.5, 0.25, 0.25, 0.25],
    [0.5, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25],
    [0.5, 0.25, 1, 0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.25, 0.5, 0.25],
    [0.25, 0.25, 0.25, 1, 0.25, 0.25, 0.25, 0.5, 0.5, 0.25, 0.5, 0.5],
    [0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.5, 0.25, 0.5, 0.5, 0.25, 0.25],
    [0.25, 0.25, 0.25, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.5, 0.25, 0.25],
    [0.5, 0.5, 0.25, 0.25, 0.5, 0.5, 1, 0.25, 0.5, 0.5, 0.25, 0.25],
    [0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 1, 0.5, 0.25, 0.25, 0.5],
    [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 0.25, 0.5, 0.25],
    [0.25, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.25, 0.25, 1, 0.25, 0.25],
    [0.25, 0.25, 0.5, 0.5, 0.25, 0.25, 0.25, 0.25, 0.5, 0.25, 1, 0.25],
    [0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 0.5, 0.25, 0.25, 0.25, 1],
]
NSLT_CORR = [
    [1, 0.5, 0.5, 0.5],
    [0.5, 1, 0.5, 0.5],
    [0.5, 0.5, 1, 0.5],
    [0.5, 0.5, 0.5, 1],
]
BSCR = [
    [1, 0.25, 0.25, 0.25, 0.25],
    [0.25, 1, 0.25, 0.25, 0.5],
    [0.25, 0.25, 1, 0.25, 0],
    [0.25, 0.25, 0.25, 1, 0],
    [0.25, 0.5, 0, 0, 1],
]
NON_LIFE = [
    [1, 0.25, 0],
    [0.25, 1, 0],
    [0, 0, 1],
]
HEALTH = [
    [1, 0.5, 0.25],
    [0.5, 1, 0.25],
    [0.25, 0.25, 1],
]
LIFE = [
    [1, -0.25, 0.25, 0.25, 0, 0, 0.25],
    [-0.25, 1, 0, 0.25, 0.25, 0.25, 0],
    [0.25, 0, 1, 0.5, 0, 0, 0.25],
    [0.25, 0.25, 0.5, 1, 0.5, 0.5, 0.25],
    [0, 0.25, 0, 0.5, 1, 0, 0],
    [0, 0.25, 0, 0.5, 0, 1, 0.25],
    [0.25, 0, 0.25, 0.25, 0, 0.25, 1],
]
MARKET_UP = [
    [1, 0, 0, 0, 0, 0.25],
    [0, 1, 0.75, 0.75, 0, 0.25],
    [0, 0.75, 1, 0.5, 0, 0.25],
    [0, 0.75, 0.5, 1, 0, 0.25],
    [0, 0, 0, 0, 1, 0],
    [0.25, 0.25, 0.25, 0.25, 0, 1],
]
MARKET_DOWN = [
    [1, 0.5, 0.5, 0.5, 0, 0.25],
    [0.5, 1, 0.75, 0.75, 0, 0.25],
    [0.5, 0.75, 1, 0.5, 0, 0.25],
    [0.5, 0.75, 0.5, 1, 0, 0.25],
    [0, 0, 0, 0, 1, 0],
    [0.25, 0.25, 0.25, 0.25, 0, 1],
]
MARKET_DOWN_2027 = [
    [1, 0.5, 0.5, 0.25, 0, 0.25],
    [0.5, 1, 0.75, 0.75, 0, 0.25],
    [0.5, 0.75, 1, 0.5, 0, 0.25],
    [0.25, 0.75, 0.5, 1, 0, 0.25],
    [0, 0, 0, 0, 1, 0],
    [0.25, 0.25, 0.25, 0.25, 0, 1],
]
MCR_ALPHA = [
    0.047, 0.131, 0.107, 0.085, 0.075, 0.103, 0.094, 0.103,
    0.177, 0.113, 0.186, 0.186, 0.186, 0.186, 0.186, 0.186,
]
MCR_BETA = [
    0.047, 0.085, 0.075, 0.094, 0.075, 0.14, 0.075, 0.131,
    0.113, 0.066, 0.085, 0.122, 0.159, 0.159, 0.159, 0.159,
]
MCR_ALPHA_2027 = [
    0.054, 0.131, 0.103, 0.085, 0.075, 0.103, 0.094, 0.103,
    0.16, 0.052, 0.203, 0.186, 0.186, 0.186, 0.186, 0.159,
]
MCR_BETA_2027 = [
    0.047, 0.08, 0.09, 0.094, 0.075, 0.14, 0.075, 0.131,
    0.177, 0.078, 0.06, 0.122, 0.159, 0.159, 0.159, 0.159,
]
# Annex XVII, G, from five years up
CREDIBILITY_LONG = [0.34, 0.43, 0.51, 0.59, 0.67, 0.74, 0.81, 0.87, 0.92, 0.96, 1]
CREDIBILITY_SHORT = [0.34, 0.51, 0.67, 0.81, 0.92, 1]
# fmt: on
