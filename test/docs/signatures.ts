import { readFileSync } from 'node:fs';
import ts from 'typescript';
import type { Block } from './page.ts';

/** The names that each entry point exports, each with the most parameters that a function of that name has. */
function readExports(): Map<string, Map<string, number>> {
  const paths = Object.entries<any>(JSON.parse(readFileSync('package.json', 'utf8')).exports);
  const files = new Map<string, string>(paths.flatMap(([path, to]) => (to.import ? [[path, to.import.types]] : [])));
  const program = ts.createProgram([...files.values()], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const arity = (symbol: ts.Symbol) => {
    const overloads = checker.getTypeOfSymbol(symbol).getCallSignatures();
    return Math.max(0, ...overloads.map(({ parameters }) => parameters.length));
  };
  const namesIn = (file: string) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    return new Map(symbols.map((symbol) => [symbol.name, arity(symbol)]));
  };
  return new Map([...files].map(([path, file]) => [`typed-map-codec${path.slice(1)}`, namesIn(file)]));
}

let exported: ReturnType<typeof readExports> | undefined;

const CHECKS: Record<string, (name: string, arity?: number) => string[]> = {
  function: (name, arity) => [
    `real.${name} satisfies typeof shown.${name};`,
    `${arity} satisfies Required<Parameters<typeof shown.${name}>>['length'];`,
  ],
  interface: (name) => [
    `({} as real.${name}) satisfies shown.${name};`,
    `true satisfies Same<keyof real.${name}, keyof shown.${name}>;`,
  ],
  class: (name) => [
    `real.${name} satisfies typeof shown.${name};`,
    `true satisfies Same<keyof real.${name} & string, keyof shown.${name} & string>;`,
  ],
  type: (name) => [`true satisfies Same<real.${name}, shown.${name}>;`],
  const: (name) => [`real.${name} satisfies typeof shown.${name};`],
};

/**
 * Gives a module that compiles only if each export can be used as the block shows it, with as many parameters or the
 * same members. So a page may leave out a rare kind of argument, but cannot promise one. The block keeps its lines.
 */
export function signatureCheck({ name: entry, code }: Block): string {
  const declarations = [...code.matchAll(/^(function|interface|class|type|const) (\w+)(<[^=>]*>)?/gm)];
  if (!declarations.length) throw new Error(`A block of signatures declares nothing:\n${code}`);
  exported ??= readExports();
  const namesOf = (home: string) => exported!.get(home) ?? new Map<string, number>();
  // Where entry points share a name, the last of these has it.
  const order = [...exported.keys(), 'typed-map-codec', entry!];
  const homes = new Map(order.flatMap((home) => [...namesOf(home).keys()].map((name) => [name, home])));
  return [
    `declare namespace shown { ${code} }`,
    `import * as real from '${entry}';`,
    ...[...homes].map(([name, home]) => `import type { ${name} } from '${home}';`),
    'type Same<A, B> = [A, B] extends [B, A] ? true : false;',
    ...declarations.flatMap(([, kind, name, parameters = '']) => {
      const typeArguments = kind === 'interface' || kind === 'type' ? parameters.replace(/[^<,>]+/g, 'any') : '';
      return CHECKS[kind!]!(name + typeArguments, namesOf(entry!).get(name!));
    }),
  ].join('\n');
}
