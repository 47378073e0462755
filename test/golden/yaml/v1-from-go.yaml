built|time.Time: "2024-02-29T12:00:00.123456789+01:00"
quota|int:
  read: "100"
ratio: 0.75
retries|time.Duration:
- 1s
- 1m30s
share|*big.Rat: 1/3
workers|int: "8"

