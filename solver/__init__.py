"""The LPM(1) programme, its solution by HiGHS, and the choice of plan.

LPM(1), the first lower partial moment, is the mean weighted amount by which wealth is below its
target. The code also calls it the shortfall. A case is solved in this order:

    tuning      fit the importance sampling
    shortlist   list the choices of claim ages, or search for a few good ones
    case.pose   write one choice on one sample of paths as a `Problem`
    sign_loop   solve it as a sequence of LPs, each in `fast_form` or `extensive_form`
    outlook     score the purchases on fresh paths
    planning    run the last three for every choice, and rank the results

Equation numbers are those of Hibiki and Shibahara (2020).
"""
