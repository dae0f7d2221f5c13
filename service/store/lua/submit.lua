#!lua
-- Accepts a job, unless the store is full. After the arguments come the job's own table or '',
-- the body as it was sent, and then the fields and values of its `work`.

local id, owner = args.id, args.record.owner
local retry = args.record.retry and key('retry', owner, args.record.retry)
if retry and call('EXISTS', retry) == 1 then
  return { 'repeated' }
end
if call('SCARD', key('unfinished', owner)) >= args.max_unfinished then
  return { 'too_many' }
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
call('HSET', key('job', id), 'sent', ARGV[3], unpack(fields))
call('ZADD', key('jobs', owner), whole(now), id)
call('SADD', key('unfinished', owner), id)
if retry then
  call('HSET', retry, 'job', id, 'digest', args.digest)
end
for i = 4, #ARGV, 2 do
  call('HSET', key('work', id), ARGV[i], ARGV[i + 1])
end

if args.pieces then
  -- Ranks count on from the head of the lane, so that batches take turns.
  local head = head_rank('piece')
  for i, piece in ipairs(args.pieces) do
    enqueue(id .. '/' .. piece, head + i)
  end
  ring('piece')
else
  enqueue(id, now)
  ring('single')
end
return { 'accepted', whole(now) }
