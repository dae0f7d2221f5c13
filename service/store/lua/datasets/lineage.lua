#!lua flags=no-writes
-- A dataset and its ancestors, newest first: each one's id, the rows that it replaced, and its bytes.

local found, id = {}, args.id
while id do
  local parent, replaced = unpack(call('HMGET', key('dataset', id), 'parent', 'replaced'))
  table.insert(found, { id, replaced or '[]', bytes_of(key('table', id)) })
  id = parent
end
return found
