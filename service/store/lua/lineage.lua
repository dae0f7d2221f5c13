#!lua flags=no-writes
-- A dataset and its ancestors, newest first: each one's id, and the rows that it replaced.

local found, id = {}, args.id
while id do
  local parent, replaced = unpack(call('HMGET', key('dataset', id), 'parent', 'replaced'))
  table.insert(found, { id, replaced or '[]' })
  id = parent
end
return found
