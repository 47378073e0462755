import { CodecError, type Format, type Shape } from 'typed-map-codec';
import { avro, deriveSchema } from 'typed-map-codec/avro';
import { drawable } from '../drawable.ts';
import { FORMAT_LABELS, type FormatId, type Output, type Written } from '../messages.ts';
import { FORMAT_IDS, FORMATS, OPTIONS, writer } from './formats.ts';
import { toHex } from './spelt-bytes.ts';

const MOST_CHARACTERS = 20_000;
const MOST_BYTES = 4096;

const INDENTED: Partial<Record<FormatId, number>> = { json: 2, xml: 2 };
const NOTES: Partial<Record<FormatId, string>> = {
  json: 'Indented by two spaces, which the size includes.',
  xml: 'Indented by two spaces, which the size includes.',
  protobuf: 'A google.protobuf.Struct, which needs no schema.',
  avro: 'A container file. It carries its schema, so a shape changes nothing.',
};

function attempt(fileName: string, write: () => string | Uint8Array): Written {
  try {
    const data = write();
    const file = new File([data as BlobPart], fileName, { type: 'application/octet-stream' });
    if (typeof data !== 'string')
      return { file, text: toHex(data.subarray(0, MOST_BYTES)), isCut: data.length > MOST_BYTES };
    const text = drawable(data, MOST_CHARACTERS);
    return { file, text, isCut: text.length < data.length };
  } catch (error) {
    if (error instanceof CodecError) return { refusal: error.message };
    throw error;
  }
}

/** The value in every format: with tags, and under the shape if there is one. */
export function toOutputs(value: unknown, shape: Shape | undefined): Output[] {
  const outputs = FORMAT_IDS.map((id): Output => {
    const format: Format = FORMATS[id];
    const write = (under?: Shape): Written =>
      attempt(`value${format.extensions[0]}`, () => writer(format, under, INDENTED[id]).encode(value));
    const tagged = write();
    const shaped = shape && (id === 'avro' ? tagged : write(shape));
    return { label: FORMAT_LABELS[id], format: id, isBinary: !!format.binary, note: NOTES[id] ?? '', tagged, shaped };
  });
  const datum = attempt('value.bin', () => writer(avro({ samples: [value] })).encode(value));
  const note = 'The data alone. Its reader needs the derived schema.';
  return [
    ...outputs,
    { label: 'Avro, bare', format: undefined, isBinary: true, note, tagged: datum, shaped: shape && datum },
  ];
}

/** Sets a schema out with one line for each part that is short, as a field usually is. */
function layOut(json: unknown, indent = ''): string {
  const flat = JSON.stringify(json);
  if (typeof json !== 'object' || json === null || indent.length + flat.length < 46) {
    return JSON.stringify(json, null, 1).replace(/\n */g, ' ');
  }
  const inner = `${indent}  `;
  const isList = Array.isArray(json);
  const lines = Object.entries(json).map(
    ([key, part]) => `${inner}${isList ? '' : `${JSON.stringify(key)}: `}${layOut(part, inner)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

/** The Avro schema that the library derives from the value. */
export function toSchema(value: unknown): Written {
  return attempt('value.avsc', () => `${layOut(deriveSchema([value], OPTIONS))}\n`);
}
