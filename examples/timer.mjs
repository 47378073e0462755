// The settings of a work timer. `node examples/timer.mjs FILE` shows them, and `FILE work 50m` changes one.
import { CodecError, Duration, query } from 'typed-map-codec';
import { openConfig } from 'typed-map-codec/node';

const [file = 'timer.yaml', name, text] = process.argv.slice(2);
const defaults = { work: Duration.minutes(25), rest: Duration.minutes(5), alarm: { sound: 'bell', volume: 7 } };

try {
  const config = await openConfig(file, { defaults, env: 'TIMER_', unknownKeys: 'error' });
  if (name) await config.set(name, text);

  for (const path of ['work', 'rest', 'alarm.sound', 'alarm.volume']) {
    const { from, line, variable } = config.originOf(path);
    const origin = from === 'file' ? `line ${line}` : (variable ?? 'the default');
    console.log(`${path.padEnd(14)}${String(query(config.value, path)[0]).padEnd(10)}${origin}`);
  }
} catch (error) {
  if (!(error instanceof CodecError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
