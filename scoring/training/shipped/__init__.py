"""The models of `auto`, `learned` and `posture`, and the code that fits them."""
