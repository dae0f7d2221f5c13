"""Jobs and datasets in Redis. This is the only code that knows the keys, which `keys` lists."""
