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
