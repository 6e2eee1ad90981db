"""The Inputs sheet, but for its volumes."""

from workbooks.builders.kit import Block, Choice, Fixed, Format, Input, Sheet
from workbooks.builders.solvency2_non_life import example
from workbooks.builders.solvency2_non_life.common import amounts
from xlcopula.core.family import REAL, Interval
from xlcopula.core.solvency import regulation
from xlcopula.core.solvency.regimes import IN_FORCE, REGIMES

#: Each one's defined name, label and note.
CHARGES = (
    ("NL_cat", "Non-life catastrophe risk", ""),
    ("NL_lapse", "Non-life lapse risk", ""),
    ("NSLT_lapse", "Health lapse risk, non-life-like business", ""),
    ("Health_SLT", "Health underwriting risk, life-like business", ""),
    ("Health_cat", "Health catastrophe risk", ""),
    ("SCR_market", "Market risk", "SII_AGGREGATE gives it from its parts."),
    ("SCR_default", "Counterparty default risk", ""),
    ("SCR_life", "Life underwriting risk", ""),
    ("SCR_intangibles", "Intangible asset risk", "The charge, not the assets' value."),
)


def regime(sheet: Sheet) -> None:
    sheet.heading("Rules")
    sheet.field(
        "Regime",
        Input(IN_FORCE.name, Format.GENERAL, Choice(list(REGIMES))),
        "Regime",
        "2019 is in force, and 2015 is as first adopted. 2027-preview anticipates the review that "
        "applies from 30 January 2027.",
    )


def others(sheet: Sheet) -> None:
    _cover(sheet)
    sheet.heading("Capital computed elsewhere")
    for name, label, note in CHARGES:
        sheet.field(label, amounts(example.CHARGES.get(name)), name, note)
    sheet.field(
        "Loss-absorbing adjustment",
        amounts(None, Interval(high=0, high_closed=True)),
        "Adjustment",
        "For technical provisions and deferred taxes: 0 or negative.",
    )
    sheet.heading("Eligible own funds")
    sheet.field("To meet the SCR", amounts(example.OWN_FUNDS, REAL), "Own_funds")
    sheet.field("To meet the MCR", amounts(example.OWN_FUNDS_FOR_MCR, REAL), "Own_funds_MCR")
    _operational(sheet)
    _minimum(sheet)


def _cover(sheet: Sheet) -> None:
    sheet.heading("Non-proportional reinsurance")
    table = sheet.table(len(regulation.NP_LINES))
    table.column("Segment", Fixed(line.value for line in regulation.NP_LINES))
    answers = Input(None, Format.TEXT, Choice(["Yes", "No"]), optional=True)
    table.column(f"Take the {regulation.NP_FACTOR:.0%} factor?", answers, "NP_cover")
    sheet.note(
        "A blank follows the regime: Yes, with or without such cover (EIOPA Q&A 2322); but No "
        "under 2027-preview, where only a segment that has the cover may answer Yes."
    )


def _operational(sheet: Sheet) -> None:
    sheet.heading("For operational risk, gross of reinsurance")
    table = sheet.table(3)
    table.column("Business", Fixed(["Non-life", "Life", "Life: of which unit-linked"]))
    table.column("Premium earned in the last 12 months", amounts(example.EARNED), "Earned")
    table.column("Premium earned a year before", amounts(example.EARNED_PRIOR), "Earned_prior")
    table.column("Provisions without risk margin", amounts(example.PROVISIONS, REAL), "Provisions")
    expenses = amounts(example.UNIT_LINKED_EXPENSES)
    sheet.field("Expenses of unit-linked business", expenses, "Unit_linked_expenses")


def _minimum(sheet: Sheet) -> None:
    sheet.heading("For the MCR, net of reinsurance")
    lines = regulation.MCR_LINES
    table = sheet.table(len(lines))
    table.column(
        "Segment, in the order of Annex XIX", Fixed(line.value for line in lines), "MCR_lines"
    )
    provisions = (sum(example.RESERVES.get(line, ())) or None for line in lines)
    table.column("Provisions without risk margin", amounts(provisions, REAL), "MCR_provisions")
    written = amounts(example.WRITTEN, REAL)
    table.column("Premium written in the last 12 months", written, "MCR_written")
    for header, name in (("Factor on provisions", "mcr_alpha"), ("Factor on premium", "mcr_beta")):
        table.column(header, Block(f'=SII_TABLE("{name}",Regime)', Format.PERCENT))
    sheet.field(
        "Linear MCR of life business", amounts(example.LINEAR_LIFE, REAL), "MCR_linear_life"
    )
    sheet.field(
        "Absolute floor",
        amounts(example.ABSOLUTE_FLOOR),
        "MCR_floor",
        "Art. 129(1)(d) of the Directive, as last indexed, in your unit of money.",
    )
