import type { BuiltinFormat } from '../../builtin-format.ts';
import type { BsonClasses } from './classes.ts';
import { makeBson } from './index.ts';
import { peerLoader, requireFrom } from './peer.ts';

function installed(imported: () => BsonClasses | undefined): BsonClasses | undefined {
  try {
    return imported() ?? requireFrom(import.meta.url ?? __filename, 'bson');
  } catch (error) {
    if ((error as { code?: string }).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

/** BSON for `/node`. It looks for the package only when a file has one of MongoDB's types, so a bundle needs none. */
export const bsonFileFormat: BuiltinFormat<Uint8Array> = /* @__PURE__ */ makeBson(
  /* @__PURE__ */ peerLoader(installed),
);
