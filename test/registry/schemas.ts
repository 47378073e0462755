/** A record in the namespace `shop`, from its fields' types or whole fields. */
export function record(name: string, fields: Record<string, unknown>): any {
  const toField = ([name, type]: [string, any]) => (type?.default === undefined ? { name, type } : { name, ...type });
  return { type: 'record', name, namespace: 'shop', fields: Object.entries(fields).map(toField) };
}

export const V1 = record('Order', { id: 'int', item: 'string' });
/** Reads V1, and V1 reads it. */
export const V2 = record('Order', { id: 'int', item: 'string', note: { type: 'string', default: 'none' } });
/** Cannot read V1, but V1 reads it. It reads V2. */
export const V3 = record('Order', { id: 'int', item: 'string', note: 'string' });

export const COUNTRY = { type: 'enum', name: 'Country', namespace: 'shop', symbols: ['NO', 'PE'] };
export const ADDRESS = record('Address', { country: 'Country' });
export const PARCEL = record('Parcel', { from: 'shop.Country', to: 'Address' });
export const TO_COUNTRY = { name: 'shop.Country', subject: 'country', version: 1 };
export const TO_ADDRESS = { name: 'shop.Address', subject: 'address', version: 1 };
