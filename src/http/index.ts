export { type Choice, negotiate } from './negotiate.ts';
export type { HttpOptions } from './options.ts';
export { readBody, readStream } from './read.ts';
export { respond } from './respond.ts';
export { send } from './send.ts';
export { fromUrlParam, toUrlParam } from './url-param.ts';
export { publicView } from './view.ts';
