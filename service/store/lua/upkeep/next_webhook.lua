#!lua flags=allow-oom
-- Takes a webhook that is due, and sets the time of its retry in case this call fails or its
-- worker dies. Returns the job's id, the URL and the number of the attempt.

while true do
  local id = call('ZRANGEBYSCORE', key('webhooks'), '-inf', whole(now), 'LIMIT', 0, 1)[1]
  if not id then
    return nil
  end
  local url = call('HGET', key('job', id), 'webhook')
  local attempt = url and call('HINCRBY', key('job', id), 'webhook_attempts', 1)
  if attempt and attempt <= args.max_attempts then
    call('ZADD', key('webhooks'), after(args.hold_seconds), id)
    return { id, url, attempt }
  end
  call('ZREM', key('webhooks'), id)
end
