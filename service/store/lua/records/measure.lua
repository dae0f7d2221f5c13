#!lua flags=no-writes
-- The bytes of the records in one of an owner's indexes, from rank `first` to `last`. Returns how
-- many entries there were, and their bytes.

local entries, bytes = call('ZRANGE', key(args.index, args.owner), args.first, args.last), 0
for _, entry in ipairs(entries) do
  local record = args.prefix .. entry
  local id = string.match(record, ':(.*)')
  bytes = bytes + bytes_of(key(record)) + bytes_of(key('table', id)) + bytes_of(key('work', id))
end
return { #entries, bytes }
