#!lua flags=allow-oom
-- Saves the rows of a piece's first `done` fits, and queues the `rest` as new pieces. After the
-- last fit it queues the task that gathers the rows. Returns 0 if the claim has lapsed.
-- The values are the names and the contents of the rows' fields, in turn.

if not holds_claim(args.task, args.token) then
  return 0
end
local id = job_of(args.task)
local job = key('job', id)
call('HDEL', key('tasks', id), args.task)
call('ZREM', key('leases'), args.task)

enqueue_pieces(id, args.rest)

if args.done > 0 then
  for k = 2, #ARGV, 2 do
    call('HSET', key('work', id), ARGV[k], ARGV[k + 1])
    charge(owner_of(id), #ARGV[k + 1])
  end
  local progress = call('HINCRBY', job, 'fits_done', args.done) / call('HGET', job, 'fits')
  call('HSET', job, 'progress', progress)
  announce(id)
  if progress == 1 then
    enqueue(id, owner_of(id), call('HGET', job, 'created_at'))
    ring('single')
  end
end
return 1
