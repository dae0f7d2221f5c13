#!lua flags=allow-oom
-- Ends a job with a result or, if there is a `code`, an error. Returns 0 if the claim has lapsed,
-- and -1 if one of the result's further `parts`, which were saved ahead, is missing.

if not holds_claim(args.task, args.token) then
  return 0
end
local id = job_of(args.task)
if args.code then
  call('HSET', key('job', id), 'error', ARGV[2])
  finish(id, 'failed', args.code)
else
  local bytes = #ARGV[2]
  for part = 1, args.parts do
    local length = call('HSTRLEN', key('job', id), 'result#' .. part)
    if length == 0 then
      return -1
    end
    bytes = bytes + length
  end
  charge(owner_of(id), bytes)
  call('HSET', key('job', id), 'result', ARGV[2], 'progress', 1)
  finish(id, 'succeeded')
end
return 1
