import * as bson from 'bson';
import type { BsonClasses } from '../formats/bson/classes.ts';

/**
 * The `bson` package. In Node, `bson.cjs` stands in for this file. It loads the package at the first call, and prefers
 * the copy that its argument finds.
 */
export const loadBson = (_preferred: () => BsonClasses | undefined): BsonClasses => bson;
