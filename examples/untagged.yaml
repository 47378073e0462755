# A file that has never heard of tags
interval: 90s
version: 1.10
jobs:
  - id: 1234567890123456800
    due: 2031-04-05T10:00:00Z
