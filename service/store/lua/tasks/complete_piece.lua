#!lua flags=allow-oom
-- Saves the rows of a piece's first `done` fits, and queues the `rest` as new pieces. After the
-- last fit it queues the task that gathers the rows. Returns 0 if the claim has lapsed.

if not holds_claim(args.task, args.token) then
  return 0
end
local id = job_of(args.task)
local job = key('job', id)
call('HDEL', key('tasks', id), args.task)
call('ZREM', key('leases'), args.task)

enqueue_pieces(id, args.rest)

if args.done > 0 then
  call('HSET', key('work', id), 'rows:' .. args.first, ARGV[2])
  charge(owner_of(id), #ARGV[2])
  local progress = call('HINCRBY', job, 'fits_done', args.done) / call('HGET', job, 'fits')
  call('HSET', job, 'progress', progress)
  announce(id)
  if progress == 1 then
    enqueue(id, owner_of(id), call('HGET', job, 'created_at'))
    ring('single')
  end
end
return 1
