"""What deferral costs a public pension fund: the UK's and Japan's, on one cohort engine."""
