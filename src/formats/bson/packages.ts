import * as bson from 'bson';
import type { BsonClasses } from './classes.ts';

/** The `bson` package. In Node, `packages.cjs` stands in for this file, and loads it at the first call. */
export const loadBson = (): BsonClasses => bson;
