"""Which pours a report details."""

from datetime import date

from fibrelab.model.qa import Check, Period, Pour


def within(check: Check, period: Period | None) -> Check:
    """With only the pours that were cast, tested or decided on in the period, and those that are open."""
    if period is None:
        return check
    pours = tuple(pour for pour in check.pours if pour.open or any(map(period.holds, _days(pour))))
    # A chart's lines would leap over the pours between, so it keeps to the period.
    charts = (
        chart.model_copy(update={"points": tuple(each for each in chart.points if period.holds(each.date))})
        for chart in check.charts
    )
    return check.model_copy(update={"pours": pours, "charts": tuple(charts)})


def _days(pour: Pour) -> list[date | None]:
    """Beams come a month after their pour, whose own month's report has then gone out without them."""
    tested = (beam.tested or pour.test_day or pour.date for beam in pour.beams)
    return [pour.date, *tested, *(each.date for each in pour.dispositions)]
