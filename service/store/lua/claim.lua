#!lua flags=allow-oom
-- Claims the first waiting task of a lane. Returns the task, its attempt, the job's record and,
-- to save the worker a call, the job's table if that is small.
local SMALL_BYTES = 2 ^ 17

local task = call('ZPOPMIN', key('waiting', args.lane))[1]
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
local small = data and call('STRLEN', key('table', data)) <= SMALL_BYTES
local record = {}
for _, name in ipairs(call('HKEYS', job)) do
  -- The body as it was sent may be large, and a worker has no use for it.
  if name ~= 'sent' then
    table.insert(record, name)
    table.insert(record, call('HGET', job, name))
  end
end
return { task, attempt, record, small and call('GET', key('table', data)) }
