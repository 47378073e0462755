import type { BuiltinFormat } from '../builtin-format.ts';
import { Encoder } from '../core/encode/encoder.ts';
import { type Path, quote } from '../core/errors/describe.ts';
import { CodecError, fail, relocate } from '../core/errors/error.ts';
import { suggest, tagsByName } from '../core/errors/suggest.ts';
import { decodeTree } from '../core/format/documents.ts';
import type { Node } from '../core/model/tree.ts';
import { toWirePath } from '../core/model/wire-paths.ts';
import type { Rules } from '../core/rules.ts';
import type { Shaper } from '../core/shaper.ts';
import { withFastPath } from './fast-path.ts';
import { type Definition, type ShapeNode, ShapeTree } from './patterns.ts';
import { ShapeReader } from './read.ts';
import { isPlainType, type Target } from './scalars.ts';
import { ShapeWriter } from './write.ts';

/** What the command asks of a shape beyond what the library does. */
export interface Extras {
  /** Whether the shape's tags give pins under `exact`, so that a conversion can write them out. */
  readonly pins?: boolean;
  /** Hears that a document has written one of the shape's tags itself. */
  sawTag?(): void;
  /** Takes the place of `createShaper`, so that only the bundles that need a wrapper around it have one. */
  readonly create?: typeof createShaper;
}

/** The tags that `shapeOf` gives two JavaScript types whose names lead elsewhere. */
const CLASS_TAGS = /* @__PURE__ */ new Map([
  ['bigint', 'int'],
  ['uint8array', '[]uint8'],
]);

/** Refuses a type that the codec has no adapter for. */
export function checkTypes(definition: Definition, { registry, keys, keepsUnknownTags }: Rules): void {
  for (const [path, type] of Object.entries(definition)) {
    if (isPlainType(type) || registry.byTag.has(type)) continue;
    const known = ['string', 'number', 'boolean', ...registry.byTag.keys()];
    const isTag = keepsUnknownTags && keys.canWrite(type) && type !== 'any' && type !== 'js.Ref';
    const name = type.toLowerCase();
    const near = isTag
      ? (known.find((tag) => tag.toLowerCase().endsWith(`.${name}`)) ?? suggest(type, known, 1))
      : (CLASS_TAGS.get(name) ?? tagsByName(known).get(name) ?? suggest(type, known));
    if (isTag && !near) continue;
    const advice = `add an adapter for it${near && known.includes(near) ? `, or did you mean ${near}?` : ''}`;
    fail('invalid-option', [`The shape has the unknown type ${quote(type)} at ${quote(path)}`, advice]);
  }
}

/** Applies a definition under one codec's rules. */
export function createShaper(definition: Definition, own: Rules, extras: Extras): Shaper {
  checkTypes(definition, own);
  return shaperAt(new ShapeTree(definition).root, () => definition, {
    ...extras,
    Reader: ShapeReader,
    Writer: ShapeWriter,
  });
}

interface Walks {
  readonly Reader: typeof ShapeReader;
  readonly Writer: typeof ShapeWriter;
}

/** Applies the shape whose first node is `root`. */
export function shaperAt(
  root: ShapeNode | undefined,
  define: () => Definition,
  { pins, sawTag, Reader, Writer }: Extras & Walks,
): Shaper {
  const nodeAt = (path: Path): ShapeNode | undefined => path.reduce((place, step) => place?.child(step), root);
  const targetOf = (rules: Rules, format: Target['format']): Target => ({ rules, format, pins });

  function read(tree: unknown, rules: Rules, format?: BuiltinFormat): unknown {
    const reader = new Reader(targetOf(rules, format));
    const tagged = reader.root(tree as Node, root);
    if (reader.sawTag) sawTag?.();
    return tagged;
  }

  const write: Shaper['write'] = (tree, rules, format) => new Writer(targetOf(rules, format)).root(tree, root);

  const decode: Shaper['decode'] = (tree, rules, format, data) => {
    try {
      return decodeTree(read(tree, rules, format), rules, { copies: !data });
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      const { path, wirePath } = toWirePath(tree, error.path, rules);
      throw relocate(error, { path, ...(data && format?.locate?.(data, wirePath, rules)) });
    }
  };

  return {
    read,
    write,
    decode,
    get definition() {
      return define();
    },
    typeAt: (path) => nodeAt(path)?.type,
    isCollectionAt: (path) => !!nodeAt(path)?.isCollection,
    bind(format: BuiltinFormat, rules) {
      if (format.shapes?.isTyped) return {};
      const plain = {
        encode(value: unknown) {
          const tree = new Encoder(rules).root(value);
          const [untag, finish] = format.shapes?.writeSteps ?? [];
          const shaped = write(untag ? untag(tree, rules) : tree, rules, format);
          return finish ? finish(shaped, rules) : format.write(shaped, rules);
        },
        decode: (data: string | Uint8Array) => decode(format.read(data, rules), rules, format, data),
      };
      return withFastPath(plain, root, format, rules);
    },
  };
}
