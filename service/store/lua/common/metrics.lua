-- The counters and histograms of /metrics.

local function count(name, amount)
  call('HINCRBYFLOAT', key('metrics'), name, amount or 1)
end

local function observe(histogram, kind, since)
  local seconds, bucket = math.max(now - since, 0) / 1e6, 1
  while BUCKETS[bucket] and seconds > BUCKETS[bucket] do
    bucket = bucket + 1
  end
  count(histogram .. ' ' .. kind .. ' ' .. bucket)
  count(histogram .. ' ' .. kind .. ' sum', seconds)
end
