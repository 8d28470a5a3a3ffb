"""Reports: one document model, its HTML and PDF forms, plots and workbooks."""
