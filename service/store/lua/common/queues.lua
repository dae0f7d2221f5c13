-- Tasks, from the queue of their lane to the claim of a worker.

-- More would only be messages to discard when a large batch is cancelled.
local MAX_BELLS = 64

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
