"""The autoregressive engine's settings."""

from scoring.engines.autoregressive.windows import HIGHEST_ORDER
from scoring.engines.base import Parameter

PARAMETERS = (
    Parameter(
        "order",
        "Model order",
        4,
        minimum=1,
        maximum=HIGHEST_ORDER,
        help="How many earlier minutes predict each minute.",
    ),
    Parameter(
        "order_by_aic",
        "Choose the order by AIC",
        False,
        help="Use the order that Akaike's criterion prefers instead of the one above.",
    ),
    Parameter(
        "window_minutes",
        "Scoring window",
        30,
        "min",
        15,
        1000,
        published=100,
        help="Longer windows are steadier, and blur the times of falling asleep and waking.",
    ),
    Parameter(
        "training_window_minutes",
        "Training window",
        30,
        "min",
        15,
        1000,
        published=500,
        help="Best equal to the scoring window: the coefficients' spread depends on the length.",
    ),
    Parameter("step_minutes", "Step between windows", 1, "min", 1, 60, published=30),
    Parameter("log_counts", "Fit the logarithm of activity", True, published=False),
    Parameter(
        "level_and_variance",
        "Use level and residual variance",
        True,
        published=False,
        help="Classify by a window's mean and prediction error as well as its coefficients.",
    ),
    Parameter(
        "switch_cost",
        "Cost of a change of state",
        100.0,
        "",
        0,
        1000,
        published=0.0,
        help="Higher values ignore longer naps and awakenings. 0 follows the Bayes factor's sign.",
    ),
)
