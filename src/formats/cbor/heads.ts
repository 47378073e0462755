import { defineHeads, type Head, type Heads, INDEFINITE, Kind, long, short } from '../../bytes/items/heads.ts';

// RFC 8949, section 3: three bits of major type, and five of additional information.
function meaning(byte: number): Head {
  const majorTypes = [Kind.Unsigned, Kind.Negative, Kind.Bytes, Kind.Text, Kind.List, Kind.Map, Kind.Tag, Kind.Simple];
  const kind = majorTypes[byte >> 5] as Kind;
  const information = byte & 31;
  if (byte >= 0xf4 && byte <= 0xf6) return short([Kind.False, Kind.True, Kind.Null][byte - 0xf4] as Kind);
  if (information < 24) return short(kind, information);
  if (information < 28) return long(byte > 0xf8 ? Kind.Float : kind, 1 << (information - 24));
  if (information === 31 && byte > 0x40 && byte < 0xc0) return short(kind, INDEFINITE);
  return short(byte === 0xff ? Kind.Break : Kind.Reserved);
}

/** CBOR's first bytes. */
export const CBOR_HEADS: Heads = /* @__PURE__ */ defineHeads(meaning);
