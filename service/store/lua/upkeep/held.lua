#!lua flags=no-writes
-- How many tasks a worker holds.

return #held_by(args.worker)
