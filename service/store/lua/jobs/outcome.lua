#!lua flags=no-writes
-- These `fields` of a job's record, and its result if that has no more than `most` bytes.

local job = key('job', args.id)
local small = call('HSTRLEN', job, 'result') <= args.most
return { call('HMGET', job, unpack(args.fields)), small and call('HGET', job, 'result') }
