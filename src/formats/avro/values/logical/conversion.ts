import type { Input } from '../../wire/input.ts';
import type { Output } from '../../wire/output.ts';

/**
 * Converts between an Avro type and the text of a tag, as between `timestamp-millis` and "2000-01-01T00:00:00Z". The
 * tag's adapter, built in or the user's, converts between that text and the value, as in every other format.
 */
export interface Conversion {
  /** The tag. Without one, the text is itself the value. */
  readonly tag?: string;
  read(input: Input): string;
  /** Refuses a text that would not come back. */
  write(output: Output, text: string): void;
}
