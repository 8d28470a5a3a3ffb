"""The test report of one batch, section by section, and its workbook."""
