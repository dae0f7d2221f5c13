#!lua flags=allow-oom
-- Sets when a webhook whose call failed is due again.

call('ZADD', key('webhooks'), 'XX', after(args.seconds), args.id)
