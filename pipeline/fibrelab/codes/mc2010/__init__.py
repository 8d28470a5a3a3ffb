"""The fib Model Code 2010."""
