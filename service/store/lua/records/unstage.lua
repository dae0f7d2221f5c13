#!lua flags=allow-oom
-- Removes the `keys` that were written ahead for a record, unless it was accepted after all.

if call('HEXISTS', args.record, 'owner') == 0 then
  call('UNLINK', unpack(args.keys))
end
