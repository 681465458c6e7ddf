"""From the bytes of a CSV file or a workbook to dated columns of numbers, however they were saved."""
