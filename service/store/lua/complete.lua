#!lua flags=allow-oom
-- Ends a job with a result or, if there is a `code`, an error. Returns 0 if the claim has lapsed.

if not holds_claim(args.task, args.token) then
  return 0
end
local id = job_of(args.task)
if args.code then
  call('HSET', key('job', id), 'error', ARGV[2])
  finish(id, 'failed', args.code)
else
  call('HSET', key('job', id), 'result', ARGV[2], 'progress', 1)
  finish(id, 'succeeded')
end
return 1
