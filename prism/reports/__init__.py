"""Briefings: charts, pages, the PDF, the workbook and mail."""
