#!lua flags=allow-oom
-- Stops an owner's job and, if asked, forgets it. Returns 0 if the owner has no such job.

if not sees(args.owner, 'job:' .. args.id) then
  return 0
end
finish(args.id, 'cancelled')
if args.forget then
  local job = key('job', args.id)
  local retry = call('HGET', job, 'retry')
  if retry then
    call('UNLINK', key('retry', args.owner, retry))
  end
  call('HDEL', job, 'kept', 'missing_sources')
  forget('job', args.owner, args.id)
  settle(let_go('kept:' .. args.id))
end
return 1
