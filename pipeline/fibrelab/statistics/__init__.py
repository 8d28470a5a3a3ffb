"""Pure functions of a series of values: characteristic values and outliers."""
