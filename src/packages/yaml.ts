import { Composer, CST, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from 'yaml';

const yaml = { Composer, CST: { SCALAR: CST.SCALAR }, isAlias, isMap, isScalar, isSeq, Lexer, Parser };

/** The `yaml` package. In Node, `yaml.cjs` stands in for this file, and loads it at the first call. */
export const loadYaml = (): typeof yaml => yaml;
