// The script of the page that browser.full.test.ts opens. It writes what happened into the page.
import { FORMATS, type FormatName } from '../../src/entries/common/named-formats.ts';
import { readBody, readStream } from '../../src/entries/http.ts';
import { createCodec, Decimal, Duration } from '../../src/entries/index.ts';
import { createSerde } from '../../src/entries/registry.ts';

const violations: string[] = [];
addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));

async function exchange(format: FormatName): Promise<string> {
  const type = FORMATS[format].mediaTypes[0]!;
  const value = { id: 2n ** 60n, at: new Date(0), price: new Decimal('19.99'), tags: new Set(['é']) };
  const body = createCodec({ format }).encode(value);
  const response = await fetch('/orders', { method: 'POST', body, headers: { 'content-type': type, accept: type } });
  const { id, at, price, tags, wait } = await readBody<any>(response);
  const ticks: string[] = [];
  for await (const { n } of readStream<any>(await fetch('/ticks', { headers: { accept: type } }))) ticks.push(typeof n);
  const fields = [id - 1n, at.getTime(), price.times(3), tags.has('é'), wait instanceof Duration && wait];
  return [response.headers.get('content-type'), ...fields, ...ticks].join(' ');
}

async function main(): Promise<object> {
  const formats: Record<string, string> = {};
  for (const format of Object.keys(FORMATS) as FormatName[]) formats[format] = await exchange(format);
  const serde = createSerde({ samples: [{ id: 1n }] });
  const message = String((await serde.decode<any>(await serde.encode('a', { id: 2n ** 60n }))).id);
  const before = [...violations];
  let policyHolds = false;
  try {
    Function('return 1');
  } catch {
    policyHolds = true;
  }
  return { formats, message, violations: before, policyHolds };
}

main()
  .catch((error) => ({ error: String(error) }))
  .then((result) => {
    document.body.append(Object.assign(document.createElement('pre'), { textContent: JSON.stringify(result) }));
  });
