"""Which pours a report details."""

from fibrelab.model.qa import Check, Period


def within(check: Check, period: Period | None) -> Check:
    """With only the pours of the period, and those outside it that are overdue or have an open failure."""
    if period is None:
        return check
    pours = tuple(pour for pour in check.pours if period.holds(pour.date) or pour.open)
    # A chart's lines would leap over the pours between, so it keeps to the period.
    charts = (
        chart.model_copy(update={"points": tuple(each for each in chart.points if period.holds(each.date))})
        for chart in check.charts
    )
    return check.model_copy(update={"pours": pours, "charts": tuple(charts)})
