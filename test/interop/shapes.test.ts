import { execFileSync } from 'node:child_process';
import { test } from 'vitest';
import { createCodec, Duration, shapeOf, Time, typed } from '../../src/entries/index.ts';
import { assertSame } from '../support/assert.ts';
import { available, GO_ENV, hasGo, succeeds } from '../support/outside.ts';

const job = {
  id: 1234567890123456800n,
  port: 8080,
  due: new Date('2031-04-05T10:00:00.123Z'),
  tags: new Set(['a']),
  quota: new Map([['read', 2n ** 62n]]),
};
const changed = { id: job.id + 1n, port: 8081, quota: new Map([['read', 2n ** 62n + 1n]]) };

function through(program: string[], format: 'json' | 'yaml' | 'msgpack' | 'cbor', value: object): unknown {
  const codec = createCodec({ format, shape: shapeOf({ ...value, port: typed('uint16', 0) }) });
  return codec.decode(
    execFileSync(program[0]!, [...program.slice(1), format], { input: codec.encode(value), env: GO_ENV }),
  );
}

test.skipIf(!hasGo('gopkg.in/yaml.v2')).each([
  ['json', { key: Uint8Array.of(1, 2) }, { key: Uint8Array.of(1, 2, 3) }],
  ['yaml', { wait: Duration.seconds(45) }, { wait: Duration.seconds(90) }],
] as const)('a Go struct takes and gives %s', (format, sent, back) => {
  assertSame(through(['go', 'run', 'test/interop/shapes/job.go'], format, { ...job, ...sent }), {
    ...changed,
    ...back,
    due: Time.from('2031-04-05T10:00:00.123000001Z'),
    tags: new Set(['a', 'go']),
  });
});

const hasPython = available(
  'msgpack and cbor2 for Python',
  succeeds('/usr/bin/python3', '-c', 'import msgpack, cbor2'),
);

test.skipIf(!hasPython).each(['json', 'msgpack', 'cbor'] as const)(
  'Python takes and gives %s, with its own times',
  (format) => {
    assertSame(through(['/usr/bin/python3', 'test/interop/shapes/job.py'], format, job), {
      ...changed,
      due: Time.from('2031-04-05T10:00:00.123001Z'),
      tags: new Set(['a', 'python']),
    });
  },
);
