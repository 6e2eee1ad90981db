"""From observations to distributions and copulas: estimates, standard errors and tests."""
