// `npm run playground`, or `npm run playground -- --port 8000`: serves the playground on this machine only.
import { parseArgs } from 'node:util';
import { serve } from './server.mjs';

const USAGE = 'Usage: npm run playground [-- --port NUMBER]\nThe default port is 4180, and 0 takes any free one.';

function readOptions() {
  try {
    const options = { port: { type: 'string', short: 'p', default: '4180' }, help: { type: 'boolean', short: 'h' } };
    const { port, help } = parseArgs({ options }).values;
    if (!/^\d{1,5}$/.test(port) || port > 65535) throw new Error('The port must be a number from 0 to 65535');
    return { port: Number(port), help };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { port, help } = readOptions();
if (help) console.log(USAGE);
else {
  const { url, refusal } = await serve(port);
  if (refusal) console.log(`Port ${port} ${refusal}, so the playground has taken a free one.`);
  console.log(`The playground is at ${url}\nPress Ctrl+C to stop it.`);
}
