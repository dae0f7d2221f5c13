#!lua
-- Accepts a job, unless the store is full. After the arguments come the job's own table or '',
-- `bodies` further fields and values of its record, and then those of its `work`. A large job has
-- all of these `staged` instead.

local id, owner = args.id, args.record.owner
local retry = args.record.retry and key('retry', owner, args.record.retry)
if retry and call('EXISTS', retry) == 1 then
  return { 'repeated' }
end
if call('SCARD', key('unfinished', owner)) >= args.max_unfinished then
  return { 'too_many' }
end
if may_pass_quota(owner) then
  return { 'no_room' }
end
if not staged_whole() then
  return { 'incomplete' }
end

local data = args.record.table
if data then
  if ARGV[2] ~= '' then
    call('SET', key('table', data), ARGV[2])
  elseif call('EXISTS', key('table', data)) == 0 then
    return { 'no_table' }
  end
  call('PERSIST', key('table', data))
  call('SADD', key('readers', data), id)
end

local fields = { 'status', 'queued', 'progress', 0, 'attempts', 0, 'created_at', whole(now) }
for name, value in pairs(args.record) do
  table.insert(fields, name)
  table.insert(fields, value)
end
call('HSET', key('job', id), unpack(fields))
set_fields(key('job', id), 3, 2 + 2 * args.bodies)
set_fields(key('work', id), 3 + 2 * args.bodies, #ARGV)
keep_staged()
charge(owner, args.bytes)
call('ZADD', key('jobs', owner), whole(now), id)
call('SADD', key('unfinished', owner), id)
if retry then
  call('HSET', retry, 'job', id, 'digest', args.digest)
end

if args.pieces then
  enqueue_pieces(id, args.pieces)
else
  enqueue(id, owner, now)
  ring('single')
end
return { 'accepted', whole(now) }
