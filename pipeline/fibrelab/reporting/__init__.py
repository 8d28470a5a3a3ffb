"""Reports as HTML, PDF and workbooks."""
