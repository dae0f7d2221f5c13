-- How long records and tables live. A record is "job:ID" or "dataset:ID". One that is held outlives
-- its expiry and its deletion: it is then marked `gone`, and serves only what holds it.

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
