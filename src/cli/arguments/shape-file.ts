import { type CodecError, relocate } from '../../core/errors/error.ts';
import type { Shape } from '../../core/options.ts';
import type { Definition } from '../../shapes/patterns.ts';
import { shapeWith } from '../../shapes/shape.ts';
import type { Context } from '../context.ts';
import { Input } from '../io/input.ts';
import { kindOfFile, kindsOf } from '../io/kinds.ts';

/** The shape that `--shape` names. */
interface ShapeFile {
  readonly shape: Shape;
  /** Whether a document that has been read so far has written the shape's tags itself. */
  sawTag: boolean;
}

/** Reads a shape from a file of paths and their types, in any format. */
export async function readShape(path: string, context: Context): Promise<ShapeFile> {
  const kind = kindOfFile(path, context) ?? kindsOf(context.formats)[0];
  const input = Input.open(path, context, kind);
  const file = input.file.with({ exact: false, encoding: undefined });
  const { value } = file.read(await input.bytes());
  try {
    const sawTag = (): void => {
      result.sawTag = true;
    };
    const result = { shape: shapeWith(value as Definition, { pins: true, sawTag }), sawTag: false };
    // This refuses a type that no adapter has now, so that the error names the shape's file and not the data's.
    file.with({ shape: result.shape });
    return result;
  } catch (error) {
    throw relocate(error as CodecError, { file: file.file });
  }
}
