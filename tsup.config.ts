import { existsSync } from 'node:fs';
import { defineConfig } from 'tsup';

const present = (entries: Record<string, string>) =>
  Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

const library = present({
  index: 'src/index.ts',
  core: 'src/minimal.ts',
  avro: 'src/avro.ts',
  node: 'src/node/index.ts',
  http: 'src/http/index.ts',
  registry: 'src/registry/index.ts',
});

export default defineConfig({
  entry: { ...library, ...present({ tmc: 'src/cli/bin.ts' }) },
  format: ['esm', 'cjs'],
  dts: { entry: library },
  target: 'es2022',
  removeNodeProtocol: false,
  clean: true,
});
