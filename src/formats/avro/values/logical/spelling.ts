import type { Input } from '../../wire/input.ts';
import type { Output } from '../../wire/output.ts';

/**
 * How an Avro type holds the payload of a text tag. Going through the text leaves each type's rules, and any user's
 * adapter for its tag, where they are for every other format.
 */
export interface Spelling {
  /** The tag. Without one, the text is itself the value. */
  readonly tag?: string;
  read(input: Input): string;
  /** Refuses a text that would not come back. */
  write(output: Output, text: string): void;
}
