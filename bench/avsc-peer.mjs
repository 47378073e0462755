// avsc as its documentation sets it up to give Date and bigint, for the `message` and `records` workloads.
import avsc from 'avsc';

const timestamp = { type: 'long', logicalType: 'timestamp-millis' };
const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

const order = record('Order', {
  id: 'long',
  placedAt: timestamp,
  customer: record('Customer', { name: 'string', email: 'string', since: timestamp }),
  paid: 'boolean',
  note: ['null', 'string'],
  lines: { type: 'array', items: record('Line', { sku: 'string', quantity: 'double', price: 'double' }) },
});

/** The schema of each workload. Both libraries use it, so they write the same bytes. */
export const schemas = { message: order, records: record('Orders', { orders: { type: 'array', items: order } }) };

class DateType extends avsc.types.LogicalType {
  _fromValue(milliseconds) {
    return new Date(milliseconds);
  }

  _toValue(date) {
    return date instanceof Date ? date.getTime() : undefined;
  }
}

// avsc copies the bytes at once, so one buffer serves every long.
const eightBytes = Buffer.alloc(8);
const bigintType = avsc.types.LongType.__with({
  fromBuffer: (buffer) => buffer.readBigInt64LE(),
  toBuffer(value) {
    eightBytes.writeBigInt64LE(value);
    return eightBytes;
  },
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value) => typeof value === 'bigint',
  compare: (a, b) => (a === b ? 0 : a < b ? -1 : 1),
});

/** Gives avsc's `encode` and `decode` for `'message'` or `'records'`. Its records are instances of its own classes. */
export function avscPeer(workload) {
  const type = avsc.Type.forSchema(schemas[workload], {
    logicalTypes: { 'timestamp-millis': DateType },
    // Only the plain long becomes a bigint. Timestamps keep avsc's own long, which is faster.
    typeHook: (schema) => (schema === 'long' ? bigintType : undefined),
  });
  return { encode: (value) => type.toBuffer(value), decode: (bytes) => type.fromBuffer(bytes) };
}
