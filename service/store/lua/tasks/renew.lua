#!lua flags=allow-oom
-- Extends a claim and records progress. Returns 0 if the claim no longer stands.
-- It writes only what has changed enough, since every write goes to the disk.

if not holds_claim(args.task, args.token) then
  return 0
end
if call('ZSCORE', key('leases'), args.task) - now < args.lease * 0.75e6 then
  call('ZADD', key('leases'), after(args.lease), args.task)
end
local id = job_of(args.task)
if args.progress >= call('HGET', key('job', id), 'progress') + 0.005 then
  call('HSET', key('job', id), 'progress', args.progress)
  announce(id)
end
return 1
