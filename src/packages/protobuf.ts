import { fromBinary } from '@bufbuild/protobuf';

/** The package `@bufbuild/protobuf`. In Node, `protobuf.cjs` stands in for this file, and loads it at the first call. */
export const loadProtobuf = (): { fromBinary: typeof fromBinary } => ({ fromBinary });
