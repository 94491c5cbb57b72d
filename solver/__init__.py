"""The LPM(1) programme, its solution by HiGHS, and the choice of plan."""
