"""The report: every analysis of one network, in one HTML file that opens offline."""

from netrel.report.document import render
from netrel.report.study import Study, study

__all__ = ["Study", "render", "study"]
