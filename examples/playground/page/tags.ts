import { make } from './dom.ts';

const NAME = String.raw`u?int\d{0,2}|float\d\d|complex\d{2,3}|any|\[\]uint8|\*?[a-z]\w{0,40}\.[A-Z][\w.[\]!]{0,80}`;
const COLUMN = 'string|number|boolean|json';
/** A tag at the end of a key or of a column's name, or XML's attribute. It only guides the eye. */
const TAG = new RegExp(String.raw`(\|=?(?:${NAME}|${COLUMN})(?="?(?: ?[:=]|[,;\t|]|$))|\btag="[^"\n]{1,80}")`, 'm');
const MOST_MARKS = 1000;

/** A text with its tags marked. */
export function markTags(text: string): (Node | string)[] {
  const pieces = text.split(TAG);
  const marked = pieces.slice(0, MOST_MARKS * 2).map((piece, index) => (index % 2 ? make('mark', '', piece) : piece));
  return [...marked, pieces.slice(MOST_MARKS * 2).join('')];
}
