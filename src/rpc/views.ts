import { fail } from '../core/errors/error.ts';
import { type CodecSettings, isBoolean } from '../core/options.ts';
import { type Builtins, createRules, type FormatSettings, type Rules } from '../core/rules.ts';
import { withPublicViews } from '../http/view.ts';

/** The options that say what the other side may see of an object. */
export interface ViewOptions {
  /** Whether an object with a `[publicView]` method is sent as what that returns, at any depth. Default: `false`. */
  readonly publicViews?: boolean | undefined;
  /** What each `[publicView]` method is given, such as the other side's role. It needs `publicViews`. Default: none. */
  readonly context?: unknown;
}

/** The checks of `ViewOptions`. */
export const VIEW_CHECKS = { publicViews: isBoolean, context: () => true };

/** How one side writes what it sends. Without `publicViews`, both functions give the value itself. */
export interface Views {
  /** The rules that write what `toPublic` gives. */
  readonly rules: Rules;
  /** Applies the views at any depth. */
  toPublic(value: unknown): unknown;
  /** Applies the view of what a handler threw, before its message is taken. If the view fails, it gives that failure. */
  ofThrown(thrown: unknown): unknown;
}

/** Makes the rules that read, and the views that write. */
export function rulesAndViews(
  { publicViews, context }: ViewOptions,
  settings: CodecSettings,
  builtins: Builtins,
  format: FormatSettings,
): [Rules, Views] {
  const rules = createRules(settings, builtins, format);
  if (!publicViews) {
    if (context !== undefined)
      fail('invalid-option', ['The option context is for public views', 'add publicViews: true']);
    return [rules, { rules, toPublic: (value) => value, ofThrown: (thrown) => thrown }];
  }
  const { options, toPublic, viewOf } = withPublicViews(settings, format, builtins, context);
  function ofThrown(thrown: unknown): unknown {
    try {
      return viewOf(thrown, context);
    } catch (error) {
      return error;
    }
  }
  return [
    rules,
    { rules: createRules(options, builtins, format), toPublic: (value) => toPublic(value, context), ofThrown },
  ];
}
