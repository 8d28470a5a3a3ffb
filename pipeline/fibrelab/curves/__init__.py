"""Pure functions of one curve: conditioning, LOP, residual loads, first crack, toughness."""
