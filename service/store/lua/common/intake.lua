-- What a new job or dataset has written ahead, and the bytes that count towards a quota.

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

-- Whether the record's `bytes` may take its owner past a `quota`, by the bound in quota.py.
local function may_pass_quota(owner)
  if not args.quota then
    return false
  end
  local written, offset = unpack(call('HMGET', key('usage', owner), 'written', 'offset'))
  return not offset or written + offset + args.bytes > args.quota
end

-- Counts bytes towards the quota of an owner whose use is being followed.
local function charge(owner, bytes)
  if call('EXISTS', key('usage', owner)) == 1 then
    call('HINCRBY', key('usage', owner), 'written', whole(bytes))
  end
end
