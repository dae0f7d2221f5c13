#!lua flags=allow-oom
-- A worker's periodic call: says that it is alive, replaces lost messages, forgets what has
-- expired and, if asked, takes back the tasks whose lease has lapsed, which it returns.

call('ZREMRANGEBYSCORE', key('workers'), '-inf', whole(now))
for _, lane in ipairs(args.lanes) do
  call('ZADD', key('workers'), after(args.alive_seconds), lane .. ' ' .. args.worker)
  if call('EXISTS', key('waiting', lane)) == 0 then
    call('UNLINK', key('turns', lane))
  end
  sort_by_owner(lane)
  ring(lane)
end

local function due(name)
  return call('ZRANGEBYSCORE', key(name), '-inf', whole(now), 'LIMIT', 0, 1000)
end

for _, entry in ipairs(due('expiring')) do
  forget(string.match(string.sub(entry, #PREFIX + 1), '^(%l+)s:(.*) (%S+)$'))
end

local lapsed = args.reclaim and due('leases') or {}
for _, task in ipairs(lapsed) do
  requeue(task)
  count('reclaimed')
end
return lapsed
