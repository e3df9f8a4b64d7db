"""The shipped coefficients of `fitted`."""
