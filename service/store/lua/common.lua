-- What every script starts with. Times are whole microseconds by the store's clock, so that the
-- machines' clocks need not agree.

local call = redis.call
local args = cjson.decode(ARGV[1])
local clock = call('TIME')
local now = clock[1] * 1e6 + clock[2]

-- More would only be messages to discard when a large batch is cancelled.
local MAX_BELLS = 64

local function key(...)
  return PREFIX .. table.concat({ ... }, ':')
end

local function whole(number)
  return string.format('%.0f', number)
end

local function after(seconds)
  return whole(now + seconds * 1e6)
end

local function expire_at(name, moment)
  call('PEXPIREAT', name, whole(moment / 1000))
end

local function job_of(task)
  return string.match(task, '^[^/]+')
end

local function lane_of(task)
  return string.find(task, '/', 1, true) and 'piece' or 'single'
end

local function holds_claim(task, token)
  return call('HGET', key('tasks', job_of(task)), task) == token
end

local function held_by(worker)
  local held = {}
  for _, task in ipairs(call('ZRANGE', key('leases'), 0, -1)) do
    local token = call('HGET', key('tasks', job_of(task)), task) or ''
    if string.match(token, '^(.*) ') == worker then
      table.insert(held, task)
    end
  end
  return held
end

local function announce(event)
  call('PUBLISH', key('events'), event)
end

-- Gives each waiting task a message. Messages name no task, so a spare one does no harm, and a
-- lost one is replaced by the next call.
local function ring(lane)
  local queue = key('bell', lane)
  local wanted = math.min(call('ZCARD', key('waiting', lane)), MAX_BELLS)
  for i = call('LLEN', queue) + 1, wanted do
    local fields = { id = lane .. whole(now) .. '-' .. i, queue = queue }
    call('LPUSH', queue, (string.gsub(MESSAGE, '@(%l+)', fields)))
  end
end

local function owner_of(task)
  return call('HGET', key('job', job_of(task)), 'owner') or ''
end

local function head_rank(lane, owner)
  return tonumber(call('ZRANGE', key('waiting', lane, owner), 0, 0, 'WITHSCORES')[2]) or 0
end

-- The rank orders one owner's tasks. An owner who had none waiting is served next.
local function enqueue(task, owner, rank)
  local lane = lane_of(task)
  call('HSET', key('tasks', job_of(task)), task, '')
  call('ZADD', key('waiting', lane), whole(rank), task)
  call('ZADD', key('waiting', lane, owner), whole(rank), task)
  call('ZADD', key('turns', lane), 'NX', 0, owner)
end

-- Ranks count on from the owner's first piece, so that an owner's batches take turns too.
local function enqueue_pieces(id, pieces)
  local owner = owner_of(id)
  local head = head_rank('piece', owner)
  for i, piece in ipairs(pieces) do
    enqueue(id .. '/' .. piece, owner, head + i)
  end
  ring('piece')
end

-- Format 1 kept no queue for each owner, so the tasks that it left waiting are added to them.
local function sort_by_owner(lane)
  local unsorted = call('ZCARD', key('waiting', lane))
  for _, owner in ipairs(call('ZRANGE', key('turns', lane), 0, -1)) do
    unsorted = unsorted - call('ZCARD', key('waiting', lane, owner))
  end
  local tasks = unsorted > 0 and call('ZRANGE', key('waiting', lane), 0, -1, 'WITHSCORES') or {}
  for i = 1, #tasks, 2 do
    enqueue(tasks[i], owner_of(tasks[i]), tasks[i + 1])
  end
end

-- Takes a task from its worker and puts it first among its owner's.
local function requeue(task)
  local id, lane, owner = job_of(task), lane_of(task), owner_of(task)
  call('ZREM', key('leases'), task)
  enqueue(task, owner, head_rank(lane, owner) - 1)
  if call('HEXISTS', key('job', id), 'fits') == 0 then
    call('HSET', key('job', id), 'status', 'queued', 'progress', 0)
    announce(id)
  end
  ring(lane)
end

-- Sets the fields and values that stand in ARGV from `first` to `last`.
local function set_fields(name, first, last)
  for i = first, last, 2 do
    call('HSET', name, ARGV[i], ARGV[i + 1])
  end
end

-- Whether each hash that was written ahead has all its fields. A failover can lose some.
local function staged_whole()
  for name, fields in pairs(args.staged) do
    if call('HLEN', name) ~= fields then
      return false
    end
  end
  return true
end

local function keep_staged()
  for name in pairs(args.staged) do
    call('PERSIST', name)
  end
end

local function bytes_of(name)
  if call('TYPE', name).ok == 'string' then
    return call('STRLEN', name)
  end
  local bytes = 0
  for _, field in ipairs(call('HKEYS', name)) do
    bytes = bytes + call('HSTRLEN', name, field)
  end
  return bytes
end

-- Counts bytes towards the quota of an owner whose use is being followed.
local function charge(owner, bytes)
  if call('EXISTS', key('usage', owner)) == 1 then
    call('HINCRBY', key('usage', owner), 'written', whole(bytes))
  end
end

local function count(name, amount)
  call('HINCRBYFLOAT', key('metrics'), name, amount or 1)
end

local function observe(histogram, kind, since)
  local seconds, bucket = math.max(now - since, 0) / 1e6, 1
  while BUCKETS[bucket] and seconds > BUCKETS[bucket] do
    bucket = bucket + 1
  end
  count(histogram .. ' ' .. kind .. ' ' .. bucket)
  count(histogram .. ' ' .. kind .. ' sum', seconds)
end

-- A table lives as long as its dataset's record does, and as long as any unfinished job reads it.
local function settle_table(id)
  if call('EXISTS', key('readers', id)) == 1 then
    return
  end
  local expires = call('HGET', key('dataset', id), 'expires_at')
  if call('EXISTS', key('holders', 'dataset', id)) == 1 then
    call('PERSIST', key('table', id))
  elseif expires then
    expire_at(key('table', id), expires)
  else
    call('UNLINK', key('table', id))
  end
end

-- A record is "job:ID" or "dataset:ID". One that is held outlives its expiry and its deletion: it is
-- then marked `gone`, and serves only what holds it.
local function dataset_of(record)
  return string.match(record, '^dataset:(.*)')
end

local function hold(holder, record)
  if call('EXISTS', key(record)) == 0 then
    return false
  end
  call('SADD', key('holders', record), holder)
  call('SADD', key('holds', holder), record)
  call('PERSIST', key(record))
  if dataset_of(record) then
    call('PERSIST', key('table', dataset_of(record)))
  end
  return true
end

-- Ends a holder's holds, and gives the records that it held.
local function let_go(holder)
  local records = call('SMEMBERS', key('holds', holder))
  for _, record in ipairs(records) do
    call('SREM', key('holders', record), holder)
  end
  call('UNLINK', key('holds', holder))
  return records
end

-- Of the records that nothing holds, removes those that are gone, and lets the others expire.
local function settle(records)
  while #records > 0 do
    local record = table.remove(records)
    if call('EXISTS', key('holders', record)) == 0 then
      local expires, gone, owner = unpack(call('HMGET', key(record), 'expires_at', 'gone', 'owner'))
      if expires and not gone then
        expire_at(key(record), expires)
      elseif gone or call('EXISTS', key(record)) == 0 then
        call('UNLINK', key(record))
        call('ZREM', key('retained', owner or ''), record)
        for _, held in ipairs(let_go(record)) do
          table.insert(records, held)
        end
      end
      if dataset_of(record) then
        settle_table(dataset_of(record))
      end
    end
  end
end

-- Takes a job or a dataset out of its owner's sight.
local function forget(what, owner, id)
  local index, record = key(what .. 's', owner), what .. ':' .. id
  call('ZREM', index, id)
  call('ZREM', key('expiring'), index .. ' ' .. id)
  if call('EXISTS', key(record)) == 1 then
    call('HSET', key(record), 'gone', 1)
    call('ZADD', key('retained', owner), whole(now), record)
  end
  settle({ record })
end

-- Whether the owner has this record, and it is not gone.
local function sees(owner, record)
  local found, gone = unpack(call('HMGET', key(record), 'owner', 'gone'))
  return found == owner and not gone
end

-- Holds a job and its sources, and gives those that no longer exist, as JSON.
local function hold_job(holder, id, sources)
  local missing = {}
  hold(holder, 'job:' .. id)
  for _, record in ipairs(sources) do
    if not hold(holder, record) then
      table.insert(missing, '"' .. string.match(record, ':(.*)') .. '"')
    end
  end
  return '[' .. table.concat(missing, ',') .. ']'
end

-- Starts the time for which an ended job is stored.
local function start_expiry(id)
  local job = key('job', id)
  local owner, ttl, retry = unpack(call('HMGET', job, 'owner', 'ttl', 'retry'))
  local expires = after(ttl)
  call('HSET', job, 'expires_at', expires)
  expire_at(job, expires)
  call('ZADD', key('expiring'), expires, key('jobs', owner) .. ' ' .. id)
  if retry then
    expire_at(key('retry', owner, retry), expires)
  end
end

-- Ends a job that has not ended. Every claim on it lapses, so no second result can follow.
local function finish(id, status, code)
  local job = key('job', id)
  local owner, kind, kept, data, webhook, started = unpack(
    call('HMGET', job, 'owner', 'kind', 'kept', 'table', 'webhook', 'started_at')
  )
  if not owner or call('SREM', key('unfinished', owner), id) == 0 then
    return
  end
  for _, task in ipairs(call('HKEYS', key('tasks', id))) do
    call('ZREM', key('waiting', lane_of(task)), task)
    call('ZREM', key('waiting', lane_of(task), owner), task)
    call('ZREM', key('leases'), task)
  end
  call('UNLINK', key('tasks', id), key('work', id))
  -- A worker may have been in the middle of saving a result.
  local part = 1
  while status ~= 'succeeded' and call('HDEL', job, 'result#' .. part) == 1 do
    part = part + 1
  end
  if data then
    call('SREM', key('readers', data), id)
    settle_table(data)
  end

  call('HSET', job, 'status', status, 'finished_at', whole(now))
  if not kept then
    start_expiry(id)
  end
  if webhook then
    call('ZADD', key('webhooks'), whole(now), id)
  end

  count('ended ' .. kind .. ' ' .. status)
  if code then
    count('failed ' .. kind .. ' ' .. code)
  end
  if started then
    observe('run', kind, started)
  end
  announce(id .. ' ended')
end

-- Changes where an alias of a calibration points, and records the change.
local function point_alias(calibration, alias, version)
  if call('HGET', calibration, 'alias:' .. alias) == (version or false) then
    return
  elseif version then
    call('HSET', calibration, 'alias:' .. alias, version)
  else
    call('HDEL', calibration, 'alias:' .. alias)
  end
  local change = cjson.encode({ alias, version or false, whole(now), args.by or false })
  call('HSET', calibration, 'change:' .. call('HINCRBY', calibration, 'changes', 1), change)
end
