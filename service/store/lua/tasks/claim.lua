#!lua flags=allow-oom
-- Claims the first task of the owner whom a lane served longest ago. Returns the task, its attempt,
-- the job's record and, to save the worker a call, the job's table if that is small.
local SMALL_BYTES = 2 ^ 17

local function next_task(lane)
  local turns = key('turns', lane)
  while true do
    local owner = call('ZRANGE', turns, 0, 0)[1]
    if not owner then
      return nil
    end
    local task = call('ZPOPMIN', key('waiting', lane, owner))[1]
    if not task then
      call('ZREM', turns, owner)
    elseif call('ZREM', key('waiting', lane), task) == 1 then
      call('ZADD', turns, call('ZRANGE', turns, -1, -1, 'WITHSCORES')[2] + 1, owner)
      return task
    end
  end
end

local task = next_task(args.lane)
if not task then
  sort_by_owner(args.lane)
  task = next_task(args.lane)
end
if not task then
  return nil
end
local id = job_of(task)
local job = key('job', id)
local kind, created, started, attempts, data = unpack(
  call('HMGET', job, 'kind', 'created_at', 'started_at', 'attempts', 'table')
)
ring(args.lane)
if not kind then
  -- Only a store that evicts, or a hand at its keys, removes an unfinished job.
  return nil
end

local attempt = call('HINCRBY', key('work', id), 'attempts:' .. task, 1)
call('HSET', key('tasks', id), task, args.token)
call('ZADD', key('leases'), after(args.lease), task)
call(
  'HSET', job,
  'status', 'running',
  'started_at', started or whole(now),
  'attempts', math.max(attempts, math.min(attempt, args.max_attempts))
)
if not started then
  observe('wait', kind, created)
end
announce(id)
local whole_table = data and call('TYPE', key('table', data)).ok == 'string'
local small = whole_table and call('STRLEN', key('table', data)) <= SMALL_BYTES
local names = {}
for _, name in ipairs(call('HKEYS', job)) do
  -- A worker has no use for the body as it was sent, and reads further parts one by one.
  if name ~= 'sent' and not string.find(name, '#', 1, true) then
    table.insert(names, name)
  end
end
local values = call('HMGET', job, unpack(names))
return { task, attempt, names, values, small and call('GET', key('table', data)) }
