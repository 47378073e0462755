import { defineConfig } from 'vitest/config';

const BROKERS = 'test/interop/brokers.test.ts';

export default defineConfig({
  test: {
    testTimeout: 60_000,
    hookTimeout: 180_000,
    projects: [
      {
        extends: true,
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: [BROKERS, '**/node_modules/**'] },
      },
      // A later group starts when the one before has ended, so Kafka and Spark never share the machine.
      {
        extends: true,
        test: {
          name: 'brokers',
          include: [BROKERS],
          sequence: { groupOrder: 1 },
          testTimeout: 300_000,
          hookTimeout: 400_000,
        },
      },
    ],
  },
});
