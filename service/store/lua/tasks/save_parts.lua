#!lua flags=allow-oom
-- Saves parts of a result, which follow the arguments. Returns 0 if the claim has lapsed.

if not holds_claim(args.task, args.token) then
  return 0
end
set_fields(key('job', job_of(args.task)), 2, #ARGV)
return 1
