#!lua flags=no-writes
-- A field of a hash; or only its length, if that is more than `most`.

local length = call('HSTRLEN', args.key, args.field)
return length > args.most and length or call('HGET', args.key, args.field)
