#!lua flags=allow-oom
-- Forgets an owner's dataset. Returns 0 if the owner has no such dataset.

if not sees(args.owner, 'dataset:' .. args.id) then
  return 0
end
forget('dataset', args.owner, args.id)
return 1
