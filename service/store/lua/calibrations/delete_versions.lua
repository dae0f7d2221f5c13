#!lua flags=allow-oom
-- Forgets one `version` of a calibration, or all of them. Returns how many it forgot.

local name = key('calibration', args.owner, args.name)
local fields, forgotten, left = call('HGETALL', name), 0, 0
for i = 1, #fields, 2 do
  local what, which = string.match(fields[i], '^(%l+):(.*)')
  if what == 'alias' and fields[i + 1] == args.version then
    point_alias(name, which, nil)
  elseif what == 'version' and (args.version or which) == which then
    call('HDEL', name, fields[i], 'job:' .. cjson.decode(fields[i + 1])[1])
    settle(let_go(table.concat({ 'calibration', args.owner, args.name, which }, ':')))
    forgotten = forgotten + 1
  elseif what == 'version' then
    left = left + 1
  end
end
if left == 0 then
  call('UNLINK', name)
  call('ZREM', key('calibrations', args.owner), args.owner .. ':' .. args.name)
end
return forgotten
