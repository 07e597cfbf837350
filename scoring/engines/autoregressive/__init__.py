"""Rest from autoregressive coefficients and a Bayes classifier (Domingues et al. 2010)."""

from scoring.engines.autoregressive.engine import ENGINE, cloud, fit

__all__ = ["ENGINE", "cloud", "fit"]
