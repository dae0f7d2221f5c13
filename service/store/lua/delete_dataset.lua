#!lua flags=allow-oom
-- Forgets an owner's dataset. Returns 0 if the owner has no such dataset.

if call('HGET', key('dataset', args.id), 'owner') ~= args.owner then
  return 0
end
local index = key('datasets', args.owner)
call('UNLINK', key('dataset', args.id))
call('ZREM', index, args.id)
call('ZREM', key('expiring'), index .. ' ' .. args.id)
settle_table(args.id)
return 1
