"""Maximise the smoothed Lagrangian dual on a sparse set of pairs. Both the relaxation and the fit do this.

Everything here is in the problem's own scale: masses in units of `Problem.mean_mass` and costs in units of
`Problem.unit(gamma)`, which makes gamma 1. With potentials f, g and multipliers lam, mu >= 0:

    t = exp_q(f_i + g_j - C_ij)        the mass that a pair would carry
    w = t^(2-q) / (2-q)                the regulariser's conjugate
    s = w - lam_i - mu_j               the pair's surplus
    z = clip(s / tau, 0, 1)            how far it is admitted: the slope of the smoothed hinge

    value = f.a + g.b - lam.r - mu.c - sum z (s - z tau / 2)

The gradient of the value is the error of the masses z t in the marginals, and of z in the budgets.
"""
