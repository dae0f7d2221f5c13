-- What every script starts with. Times are whole microseconds by the store's clock, so that the
-- machines' clocks need not agree.

local call = redis.call
local args = cjson.decode(ARGV[1])
local clock = call('TIME')
local now = clock[1] * 1e6 + clock[2]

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

local function announce(event)
  call('PUBLISH', key('events'), event)
end

-- Sets the fields and values that stand in ARGV from `first` to `last`.
local function set_fields(name, first, last)
  for i = first, last, 2 do
    call('HSET', name, ARGV[i], ARGV[i + 1])
  end
end
