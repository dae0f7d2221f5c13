-- The end of a job.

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
