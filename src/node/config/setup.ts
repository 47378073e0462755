import { resolve } from 'node:path';
import type { BuiltinFormat } from '../../builtin-format.ts';
import { type Codec, codecFrom } from '../../core/codec.ts';
import type { Path } from '../../core/errors/describe.ts';
import { fail } from '../../core/errors/error.ts';
import { isPlainObject } from '../../core/model/objects.ts';
import { checkOptions } from '../../core/options.ts';
import type { Preset } from '../../core/preset.ts';
import type { Rules } from '../../core/rules.ts';
import { type Shaper, shaperOf } from '../../core/shaper.ts';
import type { StandardSchema } from '../../core/standard-schema.ts';
import { parsePath } from '../../query/steps.ts';
import { declarationOf, readSchema } from '../../shapes/schema/read.ts';
import { withSchemaBeneath } from '../../shapes/schema/shape-from.ts';
import { declarationOfSample, subclassConverter } from '../../shapes/schema/subclasses.ts';
import { shapeOfSamples } from '../../shapes/shape.ts';
import { FileCodec } from '../files/file-codec.ts';
import type { Handling } from '../files/handling.ts';
import { FILE_CHECKS, open } from '../files/open.ts';
import type { Settings } from './layers/merge.ts';
import { VariableNames } from './layers/variable-names.ts';
import { checkPath, onePath, patternOf } from './paths.ts';
import { SecretPaths } from './secrets/secret-paths.ts';
import { Setting } from './setting.ts';
import type { OwnConfigOptions } from './types.ts';

const isText = (value: unknown): value is string => typeof value === 'string';
const isName = (value: unknown): boolean => value === false || (isText(value) && /^[^=\s]+$/.test(value));
const arePaths = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

const { documents: _, exact: __, ...SHARED_CHECKS } = FILE_CHECKS as Record<string, (value: never) => boolean>;
const OWN_CHECKS = {
  defaults: isPlainObject,
  env: isText,
  variables: (value: unknown) => isPlainObject(value) && Object.values(value).every(isName),
  overrides: isPlainObject,
  required: arePaths,
  secrets: arePaths,
  migrate: (value: unknown) => typeof value === 'function',
  mode: (value: number) => Number.isInteger(value) && value >= 0 && value <= 0o777,
  unknownKeys: (value: unknown) => value === 'keep' || value === 'error',
};

/** One settings file, or several of which the later win. */
export type ConfigPaths = string | URL | readonly (string | URL)[];

/** All that follows from the paths and options of some settings, before anything is read. */
export interface Setup {
  readonly options: OwnConfigOptions<object>;
  readonly files: readonly FileCodec[];
  /** The last file, or a stand-in if there is none. Its rules are those of variables and overrides too. */
  readonly last: FileCodec;
  /** The same with no shape. */
  readonly plain: FileCodec;
  readonly rules: Rules;
  readonly shaper: Shaper;
  readonly unshaped: Codec;
  /** The format of a list or a map in a variable. */
  readonly json: BuiltinFormat;
  readonly handling: Handling;
  readonly schema: StandardSchema | undefined;
  readonly isStrict: boolean;
  readonly root: Setting;
  readonly required: readonly Path[];
  readonly secrets: SecretPaths;
  readonly names: VariableNames;
  /** The option `defaults` without its pins, as new objects. */
  freshDefaults(): Settings;
  /** The settings with each `Time` and `Buffer` that the schema or the defaults declare. */
  withSubclasses(settings: Settings): Settings;
}

/** Checks the arguments of `openConfig` and its kin. */
export function setUp(paths: ConfigPaths, given: object, preset: Preset): Setup {
  const options = checkOptions<OwnConfigOptions<object>>(given, { ...SHARED_CHECKS, ...OWN_CHECKS });
  const { defaults = {}, env, variables = {}, required = [], secrets = [] } = options;
  const rest = Object.fromEntries(Object.entries(options).filter(([name]) => !Object.hasOwn(OWN_CHECKS, name)));
  const opened = [paths].flat().map((path) => open(path, rest, preset));
  const [plain, schema, handling] = opened.at(-1) ?? open('settings.yaml', rest, preset);

  const declaration = declarationOf(plain.settings.shape) ?? (schema && readSchema(schema));
  const ofPaths = shapeOfSamples([defaults], plain.builtins, plain.settings.shape);
  const shape = schema ? withSchemaBeneath(ofPaths, schema, plain.builtins) : ofPaths;
  // The working directory may change while the files are open.
  const shaped = ({ file, format, options: own, builtins }: FileCodec): FileCodec =>
    new FileCodec(resolve(file), format, { ...own, shape, exact: false }, builtins);
  const files = opened.map(([file]) => shaped(file));
  const last = files.at(-1) ?? shaped(plain);
  const unshaped = codecFrom(last.format, { ...last.rules, shape: undefined });
  const tree = unshaped.serialize(defaults);

  const shapePaths = declarationOf(plain.settings.shape) ? [] : Object.keys(shaperOf(plain.rules)?.definition ?? {});
  const rootWith = (texts: readonly string[]): Setting =>
    new Setting({
      samples: options.defaults ? [unshaped.deserialize(tree)] : [],
      declarations: declaration ? [declaration] : [],
      patterns: texts.map(patternOf),
    });
  const declared = rootWith(shapePaths);
  for (const [option, texts] of Object.entries({ required, secrets })) {
    for (const text of texts) checkPath(text, declared, option);
  }
  const root = rootWith([...shapePaths, ...required, ...secrets]);
  const renamed = Object.entries(variables).map(([text, name]) => {
    checkPath(text, root, 'variables', true);
    return [onePath(text, root, 'The option variables'), name] as const;
  });
  if (secrets.some((text) => !parsePath(text).length)) fail('invalid-option', 'The option secrets has an empty path');

  const converters = [declarationOfSample(defaults), declaration].flatMap((each) =>
    each ? subclassConverter(each) : [],
  );

  return {
    options,
    files,
    last,
    plain: last.with({ shape: undefined }),
    rules: last.rules,
    shaper: shaperOf(last.rules) as Shaper,
    unshaped,
    json: Object.values(preset.formats)[0] ?? last.format,
    handling,
    schema,
    isStrict: options.unknownKeys === 'error',
    root,
    required: required.map((text) => onePath(text, root, 'The option required')),
    secrets: new SecretPaths(secrets, root),
    names: new VariableNames(env, renamed, root),
    freshDefaults: () => unshaped.deserialize(tree),
    withSubclasses: (settings) => converters.reduce((value, convert) => convert(value) as Settings, settings),
  };
}
