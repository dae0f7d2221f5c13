#!lua flags=allow-oom
-- Hands back the tasks of a worker that has stopped, and returns them. If it was told to stop,
-- they have not used up an attempt.

local held = held_by(args.worker)
for _, task in ipairs(held) do
  if args.blameless then
    call('HINCRBY', key('work', job_of(task)), 'attempts:' .. task, -1)
  end
  requeue(task)
end
for _, lane in ipairs(args.lanes) do
  call('ZREM', key('workers'), lane .. ' ' .. args.worker)
end
return held
