import { defineConfig } from 'tsup';

const entry = {
  index: 'src/index.ts',
  core: 'src/minimal.ts',
  avro: 'src/avro.ts',
  node: 'src/node/index.ts',
  http: 'src/http/index.ts',
  registry: 'src/registry/index.ts',
};

const shared = { target: 'es2022', removeNodeProtocol: false };

export default defineConfig([
  { ...shared, entry, format: ['esm', 'cjs'], dts: true, clean: ['!tmc.cjs'] },
  // One CommonJS file starts much sooner than a graph of ES modules, and still runs each module only when it is needed.
  { ...shared, entry: { tmc: 'src/cli/bin.ts' }, format: 'cjs' },
]);
