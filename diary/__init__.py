"""The patient's sleep diary. Nothing here knows whose diary it is."""

from scoring.moved import keep_old_names

keep_old_names(__name__)
