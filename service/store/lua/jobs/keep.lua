#!lua flags=allow-oom
-- Keeps an owner's job, with its `sources`, from expiring; or, with none given, lets it expire.
-- Returns 0 if the owner has no such job.

local job, holder = key('job', args.id), 'kept:' .. args.id
if not sees(args.owner, 'job:' .. args.id) then
  return 0
end
if args.sources then
  call('HSET', job, 'kept', 1, 'missing_sources', hold_job(holder, args.id, args.sources))
  call('HDEL', job, 'expires_at')
  call('ZREM', key('expiring'), key('jobs', args.owner) .. ' ' .. args.id)
  local retry = call('HGET', job, 'retry')
  if retry then
    call('PERSIST', key('retry', args.owner, retry))
  end
elseif call('HDEL', job, 'kept', 'missing_sources') > 0 then
  if call('HEXISTS', job, 'finished_at') == 1 then
    start_expiry(args.id)
    call('PERSIST', job)
  end
  settle(let_go(holder))
end
return 1
