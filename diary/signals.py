"""How the diary asks the site for data without importing it."""

from django.dispatch import Signal

# Sent with `diary` and `since` when the patient may see their actigraphy. A receiver returns a
# list of {"start": ISO time, "step_minutes": n, "levels": [0 to 100, or None when not worn]}.
actigraphy_wanted = Signal()
