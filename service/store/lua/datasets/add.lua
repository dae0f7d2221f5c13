#!lua
-- Stores a dataset, unless the store is full. After the arguments come its description and,
-- unless that is `staged`, its table. The table of one with a `parent` has only the rows that it
-- adds. Returns nil if the parent has gone.

if may_pass_quota(args.owner) then
  return { 'no_room' }
end
if not staged_whole() then
  return { 'incomplete' }
end
if args.parent then
  if not hold('dataset:' .. args.id, 'dataset:' .. args.parent) then
    return nil
  end
  call('HSET', key('dataset', args.id), 'parent', args.parent, 'replaced', args.replaced)
end
local dataset, index, expires = key('dataset', args.id), key('datasets', args.owner), after(args.ttl)
if ARGV[3] then
  call('SET', key('table', args.id), ARGV[3])
end
keep_staged()
charge(args.owner, args.bytes)
call(
  'HSET', dataset,
  'format', args.format,
  'owner', args.owner,
  'sha256', args.sha256,
  'name', args.name,
  'warnings', args.warnings,
  'description', ARGV[2],
  'created_at', whole(now),
  'expires_at', expires
)
expire_at(dataset, expires)
settle_table(args.id)
call('ZADD', index, whole(now), args.id)
call('ZADD', key('expiring'), expires, index .. ' ' .. args.id)
return { whole(now), expires }
