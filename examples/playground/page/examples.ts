/** A document to start from. */
export interface Example {
  readonly name: string;
  readonly text: string;
  readonly shape?: string;
}

/** The first is shown when the page opens. */
export const EXAMPLES: readonly Example[] = [
  {
    name: 'Settings',
    text: `# Change anything, and watch the rest follow.
name: checkout
port: 8080
timeout|time.Duration: 90s
released|time.Time: 2031-04-05T10:00:00Z
lastId|int: 9007199254740993
fee|decimal.Decimal: 0.35
regions|js.Set: [eu, us]
retries|time.Duration: [250ms, 5s]
`,
  },
  {
    name: 'Untagged file with a shape',
    text: `# No tags here. Clear the shape to see
# what a plain YAML reader makes of it.
version: 1.10
interval: 90s
jobs:
  - id: 42
    due: 2031-04-05T10:00:00Z
    roles: [admin, billing]
`,
    shape: `{
  "version": "string",
  "interval": "time.Duration",
  "jobs[*].id": "int",
  "jobs[*].due": "time.Time",
  "jobs[*].roles": "js.Set"
}
`,
  },
  {
    name: 'Order in JSON',
    text: `{
  "id|int": "1152921504606846977",
  "placed|time.Time": "2031-04-05T10:00:00.123456789+02:00",
  "receipt|*url.URL": "https://example.com/r/7",
  "lines": [
    { "sku": "tea", "price|decimal.Decimal": "4.95" },
    { "sku": "pot", "price|decimal.Decimal": "19.99" }
  ],
  "signature|[]uint8": "3q2+7w=="
}
`,
  },
  {
    name: 'Table in CSV',
    text: `id|int,city,sold|time.Time,total|decimal.Decimal
1,Köln,2031-04-05T10:00:00Z,19.99
2,Oslo,2031-04-05T11:30:00Z,4.95
3,Lyon,2031-04-06T09:15:00Z,120.5
`,
  },
  {
    name: 'TOML',
    text: `title = "Nightly backup"
started = 2031-04-05T02:00:00Z

[limits]
"window|time.Duration" = "1h30m"
"port|uint16" = 8443
"share|*big.Rat" = "1/3"
`,
  },
  {
    name: 'MessagePack as hex',
    text: `82 a6 69 64 7c 69 6e 74 a1 37 b2 77
61 69 74 7c 74 69 6d 65 2e 44 75 72
61 74 69 6f 6e a5 31 6d 33 30 73
`,
  },
  {
    name: 'A cycle',
    text: `# js.Ref points to an object by its path.
team:
  name: Platform
  lead:
    name: Ada
    team|js.Ref: /team
onCall|js.Ref: /team/lead
`,
  },
  {
    name: 'A mistake',
    text: `name: checkout
timeout|time.Duration: 90s
released|time.Time: 2031-02-30T10:00:00Z
`,
  },
];
