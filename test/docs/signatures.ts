import { resolve } from 'node:path';
import ts from 'typescript';
import type { Block } from './page.ts';

const exported = new Map<string, string[]>();

function exportsOf(entry: string): string[] {
  if (!exported.has(entry)) {
    const file = resolve('dist', `${entry.replace(/^typed-map-codec\/?/, '') || 'index'}.d.ts`);
    const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    const [checker, source] = [program.getTypeChecker(), program.getSourceFile(file)];
    const symbols = source ? checker.getExportsOfModule(checker.getSymbolAtLocation(source)!) : [];
    exported.set(entry, [...symbols.map(({ name }) => name)]);
  }
  return exported.get(entry)!;
}

const CHECKS: Record<string, (name: string) => string> = {
  function: (name) => `real.${name} satisfies typeof shown.${name};
    true satisfies Same<Parameters<typeof real.${name}>['length'], Parameters<typeof shown.${name}>['length']>;`,
  interface: (name) => `({} as real.${name}) satisfies shown.${name};
    true satisfies Same<keyof real.${name}, keyof shown.${name}>;`,
  class: (name) => `real.${name} satisfies typeof shown.${name};
    true satisfies Same<keyof real.${name} & string, keyof shown.${name} & string>;`,
  type: (name) => `true satisfies Same<real.${name}, shown.${name}>;`,
  const: (name) => `real.${name} satisfies typeof shown.${name};`,
};

/**
 * Gives a module that compiles only if each export can be used as the block shows it, with as many parameters or the
 * same members. So a page may leave out a rare kind of argument, but cannot promise one. The block keeps its lines.
 */
export function signatureCheck({ name: entry, code }: Block): string {
  const declarations = [...code.matchAll(/^(function|interface|class|type|const) (\w+)/gm)];
  if (!declarations.length) throw new Error(`A block of signatures declares nothing:\n${code}`);
  const homes = new Map(['typed-map-codec', entry!].flatMap((home) => exportsOf(home).map((name) => [name, home])));
  return [
    `declare namespace shown { ${code} }`,
    `import * as real from '${entry}';`,
    ...[...homes].map(([name, home]) => `import type { ${name} } from '${home}';`),
    'type Same<A, B> = [A, B] extends [B, A] ? true : false;',
    ...declarations.map(([, kind, name]) => CHECKS[kind!]!(name!).replaceAll('\n', '')),
  ].join('\n');
}
