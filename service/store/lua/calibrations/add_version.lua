#!lua
-- Keeps a job as the next version of a calibration, unless it is one already. Returns the version
-- and whether it is new; or 0 if the job has gone; or the name's kind if that is another.

local name = key('calibration', args.owner, args.name)
local known, kind = unpack(call('HMGET', name, 'job:' .. args.job, 'kind'))
if known then
  return { tonumber(known), 0 }
elseif kind and kind ~= args.kind then
  return kind
elseif not sees(args.owner, 'job:' .. args.job) then
  return 0
end

-- The count outlives the name, so that a version never comes to mean another fit.
local version = call('HINCRBY', key('versions', args.owner), args.name, 1)
local holder = table.concat({ 'calibration', args.owner, args.name, version }, ':')
local missing = hold_job(holder, args.job, args.sources)
call(
  'HSET', name,
  'format', args.format,
  'owner', args.owner,
  'kind', args.kind,
  'job:' .. args.job, version,
  'version:' .. version, cjson.encode({ args.job, whole(now), missing })
)
call('ZADD', key('calibrations', args.owner), whole(now), args.owner .. ':' .. args.name)
return { version, 1 }
