#!lua flags=allow-oom
-- Hands back the tasks of a worker that has stopped, and returns them. If it was told to stop,
-- they have not used up an attempt.

local released = {}
for _, task in ipairs(call('ZRANGE', key('leases'), 0, -1)) do
  local token = call('HGET', key('tasks', job_of(task)), task) or ''
  if string.match(token, '^(.*) ') == args.worker then
    if args.blameless then
      call('HINCRBY', key('work', job_of(task)), 'attempts:' .. task, -1)
    end
    requeue(task)
    table.insert(released, task)
  end
end
for _, lane in ipairs(args.lanes) do
  call('ZREM', key('workers'), lane .. ' ' .. args.worker)
end
return released
