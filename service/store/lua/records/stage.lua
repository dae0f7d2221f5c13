#!lua
-- Writes fields of a record that is not yet accepted, unless the store is full. Until it is
-- accepted, all its `keys` expire.

set_fields(args.key, 2, #ARGV)
for _, name in ipairs(args.keys) do
  expire_at(name, after(args.seconds))
end
