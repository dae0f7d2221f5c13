#!lua flags=allow-oom
-- Points an alias at a version of a calibration or, with no version, at none, and adds that to the
-- calibration's history. Returns 0 if there is no such version.

local name = key('calibration', args.owner, args.name)
if args.version and call('HEXISTS', name, 'version:' .. args.version) == 0 then
  return 0
end
point_alias(name, args.alias, args.version)
return 1
