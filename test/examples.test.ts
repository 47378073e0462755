// Every function and class that an entry point exports has an `@example`, which compiles under `strict` and runs.
// An example has no imports: the exports of its entry point, and those of the main one, are in scope.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';

const root = resolve('.');
const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((path) => path !== './package.json')
  .map((path) => path.slice(2) || 'index');
const fileOf = (entry: string) => join(root, `src/entries/${entry}.ts`);

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  ts.sys,
  root,
);
// Both programs below read the library, so they share its parsed files.
const host = ts.createCompilerHost(options);
const [parse, parsed] = [host.getSourceFile, new Map<string, ts.SourceFile | undefined>()];
host.getSourceFile = (file, ...rest) => parsed.get(file) ?? parsed.set(file, parse(file, ...rest)).get(file);
const sources = ts.createProgram(entries.map(fileOf), options, host);
const checker = sources.getTypeChecker();

/** An entry point's exports by name, each as the symbol that is declared. */
function exportsOf(entry: string): Map<string, ts.Symbol> {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(sources.getSourceFile(fileOf(entry))!)!);
  const declared = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return new Map(symbols.map((symbol) => [symbol.name, declared(symbol)]));
}

/** The examples that an editor shows for a function or a class, or `undefined` for any other export. */
function examplesOf(symbol: ts.Symbol): string[] | undefined {
  if (!(symbol.flags & ts.SymbolFlags.Value)) return undefined;
  const type = checker.getTypeOfSymbol(symbol);
  const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
  if (!signatures.length && !(symbol.flags & ts.SymbolFlags.Class)) return undefined;
  const tags = [symbol.getJsDocTags(checker), ...signatures.map((signature) => signature.getJsDocTags())].flat();
  return [...new Set(tags.filter(({ name }) => name === 'example').map(({ text }) => ts.displayPartsToString(text)))];
}

/** Makes a module of an example, by importing the exports that it mentions and does not declare itself. */
function toModule(entry: string, code: string): string {
  const words = new Set(code.match(/[\w$]+/g));
  const scope = new Map(
    ['index', entry].flatMap((home) => [...exportsOf(home)].map(([name, symbol]) => [name, { home, symbol }])),
  );
  const imports = [...scope].flatMap(([name, { home, symbol }]) => {
    const keyword = symbol.flags & ts.SymbolFlags.Value ? 'import' : 'import type';
    return words.has(name) ? [`${keyword} { ${name} } from ${JSON.stringify(fileOf(home))};`] : [];
  });
  // In a block, the example's own names shadow the imports.
  return `${imports.join('\n')}\nexport {};\n{\n${code}\n}\n`;
}

const scratch = mkdtempSync(join(tmpdir(), 'tmc-examples-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const subjects = entries.flatMap((entry) =>
  [...exportsOf(entry)].flatMap(([name, symbol]) => {
    const examples = examplesOf(symbol);
    const home = relative(root, symbol.declarations![0]!.getSourceFile().fileName);
    // `Decimal` is the class of decimal.js, whose comments are not ours to write.
    if (!examples || home.includes('node_modules/decimal.js')) return [];
    const modules = examples.map((code) => {
      const file = join(mkdtempSync(join(scratch, `${name}-`)), 'example.mts');
      writeFileSync(file, toModule(entry, code));
      return { code, file };
    });
    return [{ entry, name, modules, home }];
  }),
);

const files = subjects.flatMap(({ modules }) => modules.map(({ file }) => file));
const program = ts.createProgram(files, options, host);

function typeErrorsOf(file: string): string[] {
  const source = program.getSourceFile(file)!;
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

afterEach(() => {
  process.chdir(root);
  vi.restoreAllMocks();
});

test('the search finds functions and classes in every entry point, and the compiler is strict', () => {
  expect([...new Set(subjects.map(({ entry }) => entry))]).toEqual(entries);
  expect(subjects.map(({ name }) => name)).toEqual(expect.arrayContaining(['createCodec', 'Duration', 'readBody']));
  expect([options.strict, program.getOptionsDiagnostics().map(({ messageText }) => messageText)]).toEqual([true, []]);
});

describe.each(entries)('/%s', (entry) => {
  for (const { name, modules, home } of subjects.filter((subject) => subject.entry === entry)) {
    test(`${name} has an example that compiles and runs`, async () => {
      expect(modules.length, `${name} in ${home} has no @example`).toBeGreaterThan(0);
      vi.spyOn(console, 'log').mockImplementation(() => {});
      for (const { code, file } of modules) {
        expect(code).toContain(name);
        expect(typeErrorsOf(file), code).toEqual([]);
        const folder = join(dirname(file), 'empty');
        mkdirSync(folder);
        process.chdir(folder);
        await import(file);
      }
    });
  }
});
