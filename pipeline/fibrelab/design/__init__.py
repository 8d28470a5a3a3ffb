"""Member checks. They see a material's public record and the code formulas, never a curve or a database."""

from fibrelab.design.calculation import Calculation
from fibrelab.design.checks import CHECKS, check_member
from fibrelab.design.member import MemberChecks, check_all
from fibrelab.design.plots import plot_calculation

__all__ = ["CHECKS", "Calculation", "MemberChecks", "check_all", "check_member", "plot_calculation"]
