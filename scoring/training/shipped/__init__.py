"""The models of `auto` and `learned`, and the code that fits them."""
