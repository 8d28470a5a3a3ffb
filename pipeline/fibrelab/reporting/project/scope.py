"""Which pours a report details."""

from fibrelab.model.qa import Check, Period


def within(check: Check, period: Period | None) -> Check:
    """With only the pours of the period, and those outside it that are overdue or have an open failure."""
    if period is None:
        return check
    shown = {pour.id for pour in check.pours if period.holds(pour.date) or pour.open}
    charts = (
        chart.model_copy(update={"points": tuple(each for each in chart.points if each.pour in shown)})
        for chart in check.charts
    )
    pours = tuple(pour for pour in check.pours if pour.id in shown)
    return check.model_copy(update={"pours": pours, "charts": tuple(charts)})
