"""From the charges up to the SCR and the MCR, and the chart of the way there."""

from collections.abc import Sequence

from workbooks.builders.kit import Area, Axis, Chart, Fixed, Format, Formula, Series, Sheet
from workbooks.builders.solvency2_non_life.segments import Segments

#: The chart's steps: a label and an amount, which is None for a running total.
_CHARGES = (
    ("Premium, reserve", "NL_pr"),
    ("Catastrophe", "NL_cat"),
    ("Lapse", "NL_lapse"),
    ("Health", "SCR_health"),
    ("Life", "SCR_life"),
    ("Market", "SCR_market"),
    ("Default", "SCR_default"),
    ("Intangibles", "SCR_intangibles"),
)
_STEPS = (
    *_CHARGES,
    ("Diversification", f"BSCR-SUM({','.join(name for _, name in _CHARGES)})"),
    ("Basic SCR", None),
    ("Operational", "SCR_operational"),
    ("Adjustment", "0+Adjustment"),
    ("SCR", None),
)


def operational(bscr: Area) -> str:
    return f"=SII_OPERATIONAL({bscr},Earned,Earned_prior,Provisions,Unit_linked_expenses)"


def minimum(scr: Area, regime: Area | str) -> str:
    return (
        f"=SII_MCR({scr},MCR_provisions,MCR_written,MCR_lines,MCR_floor,MCR_linear_life,{regime})"
    )


def non_life_like(premium_reserve: Area) -> str:
    """Art. 145."""
    return f"=SQRT({premium_reserve}^2+NSLT_lapse^2)"


def coverage(funds: str, requirement: Area) -> str:
    return f'=IF(OR({funds}="",{requirement}=0),"",{funds}/{requirement})'


def fill(sheet: Sheet, segments: Segments, overrides: str) -> None:
    def amount(label: str, formula: str, name: str | None = None, key: bool = False) -> Area:
        return sheet.field(label, Formula(formula, Format.AMOUNT, key), name)

    def aggregate(charges: Sequence[Area], matrix: str) -> str:
        return f"=SII_AGGREGATE({charges[0].through(charges[-1])},{matrix})"

    sheet.field("Regime", Formula('=Regime&""'))
    count = sheet.field(
        "Values overridden on Tables", Formula(overrides, Format.WHOLE), "Overrides"
    )
    sheet.highlight(count, f"{count.relative}>0")
    sheet.heading("Non-life underwriting risk")
    parts = [
        amount("Non-life premium and reserve risk", f"={segments.totals[0]}", "NL_pr", key=True),
        amount("Catastrophe risk", "=0+NL_cat"),
        amount("Lapse risk", "=0+NL_lapse"),
    ]
    amount("Non-life module", aggregate(parts, "Corr_non_life"), "SCR_non_life", key=True)

    sheet.heading("Health underwriting risk")
    nslt = amount("Health premium and reserve risk", f"={segments.totals[1]}", "NSLT_pr", key=True)
    parts = [
        amount("Non-life-like business, with its lapse risk", non_life_like(nslt)),
        amount("Life-like business", "=0+Health_SLT"),
        amount("Catastrophe risk", "=0+Health_cat"),
    ]
    amount("Health module", aggregate(parts, "Corr_health"), "SCR_health", key=True)

    sheet.heading("Solvency capital requirement")
    parts = [
        amount(label.capitalize(), f"=0+SCR_{label.replace('-', '_')}")
        for label in ("market", "default", "life", "health", "non-life")
    ]
    intangibles = amount("Intangibles", "=0+SCR_intangibles")
    bscr = amount(
        "Basic SCR", f"{aggregate(parts, 'Corr_modules')}+{intangibles}", "BSCR", key=True
    )
    amount("Operational risk", operational(bscr), "SCR_operational")
    amount("Loss-absorbing adjustment", "=0+Adjustment")
    scr = amount("SCR", "=BSCR+SCR_operational+Adjustment", "SCR", key=True)
    mcr = amount("MCR", minimum(scr, "Regime"), "MCR", key=True)
    for label, funds, requirement, name in (
        ("Coverage of the SCR", "Own_funds", scr, "Coverage_ratio"),
        ("Coverage of the MCR", "Own_funds_MCR", mcr, "Coverage_MCR"),
    ):
        sheet.field(label, Formula(coverage(funds, requirement), Format.PERCENT, key=True), name)
    _waterfall(sheet)


def _waterfall(sheet: Sheet) -> None:
    money = Format.AMOUNT
    sheet.heading("From standalone charges to the SCR")
    table = sheet.table(len(_STEPS))
    sheet.note("The first three steps are non-life's. Health is its whole module.")
    labels = table.column("Step", Fixed(label for label, _ in _STEPS))
    ups = table.column("Charge", Formula((up and f"=MAX({up},0)" for _, up in _STEPS), money))
    downs = table.column("Relief", Formula((up and f"=MAX(-({up}),0)" for _, up in _STEPS), money))
    sums = [f"SUM({ups[: at + 1]})-SUM({downs[: at + 1]})" for at in range(len(_STEPS))]
    totals = (None if step else f"={sums[at]}" for at, (_, step) in enumerate(_STEPS))
    total = table.column("Total", Formula(totals, money))
    feet = (step and f"={sums[at]}-{ups[at]}" for at, (_, step) in enumerate(_STEPS))
    foot = table.column("Bar starts at", Formula(feet, money))
    series = [
        Series("Start", labels, foot, look="hidden"),
        Series("Charge", labels, ups, colour=4),
        Series("Relief", labels, downs, colour=2),
        Series("Total", labels, total, colour=0),
    ]
    title = "From standalone charges to the SCR"
    sheet.charts(Chart("stacked", title, Axis("Step"), Axis("Capital", "#,##0"), series), rows=22)
