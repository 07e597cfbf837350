"""The patient's sleep diary. Nothing here knows whose diary it is."""
