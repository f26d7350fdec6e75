"""The wizard's category Seasonal adjustment: averages, coefficients, tables and working days."""
