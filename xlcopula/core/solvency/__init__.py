"""The standard formula of QIS4 and of Solvency II."""
