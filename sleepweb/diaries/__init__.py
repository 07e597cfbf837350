"""The staff's side of the e-diary: whose each diary is, and its pages and REST calls."""
