import type { Shape } from '../../core/options.ts';
import type { Declaration } from './types.ts';
import { isZod, readZod } from './zod.ts';

/** What a schema declares, or `undefined` for a validator that does not show its structure. */
export function readSchema(schema: unknown): Declaration | undefined {
  return isZod(schema) ? readZod(schema) : undefined;
}

/** What a shape from `shapeFrom` declares. Other shapes have only paths. */
export function declarationOf(shape: Shape | undefined): Declaration | undefined {
  return (shape as { declaration?: Declaration } | undefined)?.declaration;
}
