import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { available } from '../../support/outside.ts';

/** Where `.ci/install-avro-peers` puts them. */
export const PEERS = process.env.AVRO_PEERS ?? join(homedir(), '.cache/typed-map-codec/avro-peers');

export const hasPeers = (what: string) =>
  available(`${what} (.ci/install-avro-peers)`, existsSync(join(PEERS, 'versions')));
