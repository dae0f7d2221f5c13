"""A portfolio as arrays, whether the request lists its positions or names a table of them."""
