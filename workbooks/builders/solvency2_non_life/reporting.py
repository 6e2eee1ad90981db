"""Template S.26.05.01 of Implementing Regulation (EU) 2023/894."""

from workbooks.builders.kit import Fixed, Format, Formula, Sheet
from workbooks.builders.solvency2_non_life.common import LINES, NON_LIFE
from workbooks.builders.solvency2_non_life.segments import Segments
from xlcopula.core.solvency.lines import DIRECT_NON_LIFE, Line
from xlcopula.core.solvency.regulation import DEVIATIONS

#: Rows R0100 to R0210. The last three are not in Annex II's order.
_ORDER = (*DIRECT_NON_LIFE, Line.NP_PROPERTY, Line.NP_CASUALTY, Line.NP_MARINE)


def fill(sheet: Sheet, used: Segments) -> None:
    money, percent = Format.AMOUNT, Format.FINE_PERCENT
    sheet.heading("Non-life premium and reserve risk")
    table = sheet.table(len(_ORDER))
    table.column("Segment", Fixed(line.value for line in _ORDER))
    table.column("Row", Fixed(f"R{100 + 10 * at:04}" for at in range(len(_ORDER))))
    for header, source, format in (
        ("C0020 USP premium sigma", used.usp_prem, percent),
        ("C0030 USP gross or net", used.usp_basis, Format.GENERAL),
        ("C0040 USP non-prop. factor", None, percent),
        ("C0050 USP reserve sigma", used.usp_res, percent),
        ("C0060 Premium volume", used.premium, money),
        ("C0070 Reserve volume", used.reserve, money),
        ("C0080 Geographical factor", used.div, Format.FOUR_PLACES),
        ("C0090 Total volume", used.volume, money),
    ):
        cells = (f"={source[LINES.index(line)]}" if source else None for line in _ORDER)
        table.column(header, Formula(cells, format))
    sheet.note(
        "The non-proportional rows run property, casualty, marine here, unlike Annex II. "
        "C0040 stays empty, since this workbook has no undertaking-specific factor."
    )

    volume = f"SUM({used.volume[NON_LIFE]})"
    for heading, header, format, entries in (
        ("Volume", "C0090", money, [("Total volume measure", "R0220", f"={volume}")]),
        (
            "Standard deviation",
            "Sigma",
            percent,
            [
                (
                    "Combined standard deviation",
                    "R0230",
                    f"=IF({volume}=0,0,NL_pr/{DEVIATIONS:g}/{volume})",
                )
            ],
        ),
        ("Capital", "C0100", money, [("Premium and reserve risk", "R0300", "=NL_pr")]),
        (
            "Non-life underwriting risk",
            "Capital",
            money,
            [
                ("Lapse risk", "R0400", "=0+NL_lapse"),
                ("Catastrophe risk", "R0500", "=0+NL_cat"),
                ("Diversification", "R0600", "=SCR_non_life-NL_pr-NL_lapse-NL_cat"),
                ("Total", "R0700", "=SCR_non_life"),
            ],
        ),
    ):
        labels, codes, formulas = zip(*entries, strict=True)
        sheet.heading(heading)
        table = sheet.table(len(entries))
        table.column("", Fixed(labels))
        table.column("Row", Fixed(codes))
        table.column(header, Formula(formulas, format))
