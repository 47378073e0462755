/** The tags of the fields in google/protobuf/struct.proto: each number times 8, plus the wire type. */
export enum StructTag {
  /** `Struct.fields`, `ListValue.values`, and the key of a map's entry. */
  First = 0x0a,
  EntryValue = 0x12,
  Null = 0x08,
  Number = 0x11,
  String = 0x1a,
  Bool = 0x20,
  Struct = 0x2a,
  List = 0x32,
}

/** The tag of the box around a root that is no map. */
export const ROOT = 'protobuf.Root';
