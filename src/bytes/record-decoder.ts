import { type BuiltinFormat, shaperOf } from '../core/format/builtin-format.ts';
import { checkSize } from '../core/limits/limits.ts';
import type { Rules } from '../core/rules.ts';

/** Decodes one record as the codec would, with its limits and its shape, for a format that reads its own streams. */
export function recordDecoder(
  format: BuiltinFormat,
  rules: Rules,
  plain: (data: Uint8Array) => unknown,
): (data: Uint8Array) => unknown {
  const decode = shaperOf(rules)?.bind(format, rules).decode ?? plain;
  return (data) => {
    checkSize(data, rules.limits);
    return rules.budget.run(decode, data);
  };
}
