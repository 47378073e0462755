import { allAdapters } from '../../../adapters/all.ts';
import type { Preset } from '../../core/preset.ts';
import { avroFileFormat } from '../../formats/avro/file.ts';
import { cborFormat } from '../../formats/cbor/index.ts';
import { jsonFileFormat } from '../../formats/json/file.ts';
import { fastMsgpackFormat } from '../../formats/msgpack/fast-path.ts';
import { yamlFileFormat } from '../../formats/yaml/file.ts';

/** Every built-in format and adapter, for `/node` and `tmc`. The command prints the first format, and takes values in it. */
export const FILES: Preset = {
  formats: {
    json: jsonFileFormat,
    yaml: yamlFileFormat,
    msgpack: fastMsgpackFormat,
    cbor: cborFormat,
    avro: avroFileFormat,
  },
  builtins: allAdapters,
};
