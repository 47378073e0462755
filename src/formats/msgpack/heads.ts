import { defineHeads, type Head, type Heads, Kind, long, short } from '../../bytes/items/heads.ts';

/** The first byte of a fixext 1. Those for 2, 4, 8 and 16 bytes follow it. */
export const FIXEXT = 0xd4;
/** The first byte of a float 32. */
export const FLOAT_32 = 0xca;

// The table "Overview" of the MessagePack specification.
function meaning(byte: number): Head {
  if (byte < 0x80) return short(Kind.Unsigned, byte); // positive fixint
  if (byte < 0x90) return short(Kind.Map, byte - 0x80); // fixmap
  if (byte < 0xa0) return short(Kind.List, byte - 0x90); // fixarray
  if (byte < 0xc0) return short(Kind.Text, byte - 0xa0); // fixstr
  if (byte < 0xc4) return short([Kind.Null, Kind.Reserved, Kind.False, Kind.True][byte - 0xc0] as Kind);
  if (byte < 0xc7) return long(Kind.Bytes, 1 << (byte - 0xc4)); // bin 8, 16, 32
  if (byte < 0xca) return long(Kind.Extension, 1 << (byte - 0xc7)); // ext 8, 16, 32
  if (byte < 0xcc) return long(Kind.Float, 4 << (byte - 0xca)); // float 32, 64
  if (byte < 0xd0) return long(Kind.Unsigned, 1 << (byte - 0xcc)); // uint 8, 16, 32, 64
  if (byte < 0xd4) return long(Kind.Signed, 1 << (byte - 0xd0)); // int 8, 16, 32, 64
  if (byte < 0xd9) return short(Kind.Extension, 1 << (byte - FIXEXT)); // fixext 1, 2, 4, 8, 16
  if (byte < 0xdc) return long(Kind.Text, 1 << (byte - 0xd9)); // str 8, 16, 32
  if (byte < 0xde) return long(Kind.List, 2 << (byte - 0xdc)); // array 16, 32
  if (byte < 0xe0) return long(Kind.Map, 2 << (byte - 0xde)); // map 16, 32
  return short(Kind.Signed, byte - 0x100); // negative fixint
}

/** MessagePack's first bytes. */
export const MSGPACK_HEADS: Heads = /* @__PURE__ */ defineHeads(meaning);
