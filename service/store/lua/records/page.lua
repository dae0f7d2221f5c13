#!lua flags=no-writes
-- Up to `limit` records of an index, newest first, whose fields hold the values in `match`.
-- It looks at no more than `scan` entries, from `newest` back to `oldest`. Returns the cursor to go
-- on from, or '', and the records.

local entries = call(
  'ZREVRANGEBYSCORE', key(args.index, args.owner), args.newest, args.oldest,
  'WITHSCORES', 'LIMIT', 0, args.scan
)
local records, cursor = {}, ''
for i = 1, #entries, 2 do
  local record = key(args.record, entries[i])
  local wanted = call('EXISTS', record) == 1
  for name, value in pairs(args.match) do
    wanted = wanted and call('HGET', record, name) == value
  end
  if wanted and #records == args.limit then
    return { cursor, records }
  elseif wanted then
    table.insert(records, { entries[i], call('HMGET', record, unpack(args.fields)) })
  end
  cursor = whole(entries[i + 1])
end
return { #entries == 2 * args.scan and cursor or '', records }
