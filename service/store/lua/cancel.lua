#!lua flags=allow-oom
-- Stops an owner's job and, if asked, forgets it. Returns 0 if the owner has no such job.

local job = key('job', args.id)
local owner, retry = unpack(call('HMGET', job, 'owner', 'retry'))
if owner ~= args.owner then
  return 0
end
finish(args.id, 'cancelled')
if args.forget then
  call('UNLINK', job)
  call('ZREM', key('jobs', owner), args.id)
  call('ZREM', key('expiring'), key('jobs', owner) .. ' ' .. args.id)
  if retry then
    call('UNLINK', key('retry', owner, retry))
  end
end
return 1
