import { defineConfig } from 'vitest/config';

// `npm test` runs every test file but these, which need another program, a large package or a long time.
// `npm run test:all` runs them too.
const FULL = ['test/**/*.full.test.ts', 'test/interop/**/*.test.ts', 'test/runtimes/**/*.test.ts'];
const BROKERS = 'test/interop/brokers.test.ts';
const PEERS = '**/node_modules/**';

export default defineConfig(({ mode }) => {
  // `npm test` sets this mode, and so tries most properties on a fifth of their cases.
  if (mode === 'quick') process.env.RUNS ??= '0.2';
  return {
    test: {
      // The default leaves one core free, which suits the tests that start servers and browsers.
      maxWorkers: mode === 'quick' ? '100%' : undefined,
      testTimeout: 60_000,
      hookTimeout: 180_000,
      // A group starts when the one before has ended, so Kafka and Spark never share the machine.
      projects: [
        {
          extends: true,
          // Loading the source takes longer than most files' tests do, so a worker loads it once for all its files.
          test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [...FULL, PEERS], isolate: false },
        },
        {
          extends: true,
          test: { name: 'full', include: FULL, exclude: [BROKERS, PEERS], sequence: { groupOrder: 1 } },
        },
        {
          extends: true,
          test: {
            name: 'brokers',
            include: [BROKERS],
            sequence: { groupOrder: 2 },
            testTimeout: 300_000,
            hookTimeout: 400_000,
          },
        },
      ],
    },
  };
});
