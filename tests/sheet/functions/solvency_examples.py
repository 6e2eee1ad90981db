"""Published worked examples that the functions and the template are both tested on."""

from tests.sheet.functions.solvency_figures import NON_LIFE_NAMES

# Lloyd's 2020 year-end standard formula template, with the sample inputs of the repository
# pdavidsonFIA/solvency2sf. GBP thousand; three regions.
LLOYDS_SEGMENTS = [1, 2, 4, 5, 8]
LLOYDS_NAMES = [NON_LIFE_NAMES[number - 1] for number in LLOYDS_SEGMENTS]
LLOYDS_PREMIUMS = [[6000] * 3, [3000] * 3, [20000] * 3, [2000] * 3, [1000] * 3]
LLOYDS_RESERVES = [[10000, 10000, 0], [5000, 5000, 0], [7000] * 3, [1000, 1000, 0], [2000, 2000, 0]]
LLOYDS_NLPR = 20447.909848970303
LLOYDS_VOLUME = 128273.96616541354
LLOYDS_SIGMA = 0.05313603495246532
LLOYDS_MEDICAL = ([4000] * 3, [3000, 3000, 0])
LLOYDS_NSLT = 2076.3017820822142
LLOYDS_CATASTROPHE = 1221.8943310054178
LLOYDS_NON_LIFE = 20787.078570844034
LLOYDS_DEFAULT = 4097.984397549942
LLOYDS_BSCR = 23294.776035219493
#: Earned, earned a year before, and provisions: non-life, life, of which unit-linked.
LLOYDS_BUSINESS = ([500, 1000, 300], [200, 500, 200], [63000, 1600, 400])
LLOYDS_EXPENSES = 250
LLOYDS_OPERATIONAL = 1957.9
LLOYDS_SCR = 25252.676035219494
LLOYDS_MCR_PROVISIONS = [6000, 0, 0, 20000, 10000, 0, 21000, 2000, 0, 0, 4000, 0, 0, 0, 0, 0]
LLOYDS_MCR_WRITTEN = [500] * 16
LLOYDS_FLOOR = 3363.6363636363635
LLOYDS_LINEAR_LIFE = 41.4
LLOYDS_MCR = 6569.4

# The test data and results of the R tool Gerard-Garey/outil_usp.
USP_VOLUMES = [104.2, 102.25, 109.34, 114.64, 118.41, 121.28, 132.4, 131.22]
USP_LOSSES = [68.97, 76.76, 83.49, 95.38, 88.96, 70.22, 78.89, 117.37]
USP_MOTOR = {"gross": 0.1114524114, "net": 0.1032524114, "reserve": 0.1073524114}
USP_CREDIT = 0.1483524114
