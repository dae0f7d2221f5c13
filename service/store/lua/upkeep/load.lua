#!lua flags=no-writes
-- For each lane: the tasks that wait, and the warm workers. Then the tasks that run.

local lanes = {}
local workers = call('ZRANGEBYSCORE', key('workers'), whole(now), '+inf')
for i, lane in ipairs(args.lanes) do
  lanes[i] = { call('ZCARD', key('waiting', lane)), 0 }
  for _, worker in ipairs(workers) do
    if string.match(worker, '^%S+') == lane then
      lanes[i][2] = lanes[i][2] + 1
    end
  end
end
return { lanes, call('ZCARD', key('leases')) }
