import { expect, test } from 'vitest';
import { confluentRegistry, createSerde, type SerdeOptions } from '../../src/entries/registry.ts';
import { rejectionOf } from '../support/assert.ts';
import { V1, V2 } from './schemas.ts';
import { reply, startRegistry } from './server.ts';

const pen = { id: 27, item: 'pen' };
const MESSAGE = Uint8Array.of(0, 0, 0, 0, 1, 54, 6, 112, 101, 110);
const rule = (mode: string, more = {}) => [{ name: 'hide', kind: 'TRANSFORM', type: 'ENCRYPT', mode, ...more }];

async function setUp(ruleSet: object) {
  const server = await startRegistry();
  server.store.register('a', { schema: JSON.stringify(V1), ruleSet });
  const registry = confluentRegistry({ url: server.url, retryDelay: 1 });
  return { ...server, registry, serde: (options?: SerdeOptions) => createSerde({ registry, ...options }) };
}

test.each<[object, string]>([
  [{ domainRules: rule('WRITEREAD') }, 'write read resolve'],
  [{ encodingRules: rule('WRITEREAD'), enableAt: 'CLIENT' }, 'write read resolve'],
  [{ laterRules: rule('SOMETIMES') }, 'write read resolve'],
  [{ domainRules: rule('WRITE') }, 'write'],
  [{ domainRules: rule('READ') }, 'read resolve'],
  [{ migrationRules: rule('DOWNGRADE') }, 'resolve'],
  [{ migrationRules: rule('UPGRADE') }, ''],
  [{ domainRules: rule('WRITEREAD', { disabled: true }) }, ''],
  [{ domainRules: rule('WRITEREAD'), enableAt: 'GATEWAY' }, ''],
])('the rules %j refuse: %s', async (ruleSet, refused) => {
  const { serde, registry } = await setUp(ruleSet);
  const uses: [string, SerdeOptions][] = [
    ['write', {}],
    ['write', { schema: V1 }],
    ['write', { schema: V1, autoRegister: true }],
    ['read', {}],
    ['read', { readerSchema: V1 }],
    ['resolve', { readerSchema: V2 }],
  ];
  for (const [use, options] of uses) {
    const run = (ignoreRules: string[]) => {
      const { encode, decode } = serde({ ...options, ignoreRules });
      return use === 'write' ? encode('a', pen) : decode(MESSAGE);
    };
    const result = await run(['hide']);
    expect(result).toMatchObject(use === 'write' ? MESSAGE : pen);
    const refusal = { code: 'unsupported-format', message: expect.stringMatching(/"hide".*"ENCRYPT".*ignoreRules/) };
    expect(await run(['other']).catch((error) => error)).toMatchObject(refused.includes(use) ? refusal : result!);
  }
  expect((await registry.getVersion('a')).id).toBe(1);
});

test('a new version that inherits a rule is refused', async () => {
  const { serde } = await setUp({ domainRules: rule('WRITEREAD') });
  const writing = serde({ schema: V2, autoRegister: true }).encode('a', { ...pen, note: '' });
  expect((await rejectionOf(writing)).code).toBe('unsupported-format');
});

test('a node that has not heard of a new id yet is asked again', async () => {
  const { serde, faults } = await setUp({});
  faults.push(reply(200, { id: 1 }), reply(404, { error_code: 40403 }));
  expect(await serde({ schema: V1, autoRegister: true }).encode('a', pen)).toEqual(MESSAGE);
});
