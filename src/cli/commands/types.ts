import type { Command } from '../context.ts';
import { chosenTypes, openSchemas, toolsOf } from '../schemas/schema-sources.ts';
import { areSchemas, schemaOfData } from './schema.ts';

/** `tmc types FILE...` */
export const types: Command = async (names, context) => {
  const { print, toTypeScript } = toolsOf(context);
  const { name } = context.flags;
  const { integers } = context.options;
  const source = areSchemas(names, context)
    ? toTypeScript(print(chosenTypes(await openSchemas(names, context), name)), { integers })
    : toTypeScript(await schemaOfData(names, context), { integers, name });
  await context.out.write(source);
  return 0;
};
