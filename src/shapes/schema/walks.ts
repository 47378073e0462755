import type { Duration } from '../../../adapters/duration.ts';
import { isInt64 } from '../../../adapters/integer.ts';
import { spellScalar } from '../../core/errors/describe.ts';
import { staysBigint } from '../../core/model/numbers.ts';
import { isCollection, isPlainObject, toObject } from '../../core/model/objects.ts';
import { Literal, type Node, type Slot } from '../../core/model/tree.ts';
import type { ShapeNode } from '../patterns.ts';
import { ShapeReader } from '../read.ts';
import { asPlain, isPlainType, type Target } from '../scalars.ts';
import { ShapeWriter } from '../write.ts';
import { DeclaredNode } from './nodes.ts';

// A schema says more than a list of paths can: that an integer has no bounds, that a key is optional, what type a Map's
// keys have. These walks add that to the reading and writing of a shape.

const scalarOf = (node: Node): unknown => (node instanceof Literal ? node.value : node);

/** Whether a format's text may stand without quotes, so that only a shape can tell the text `1.10` from a number. */
const hasBareText = ({ format }: Target): boolean =>
  !!format?.untyped || /^(?:yaml|markdown)$/.test((format as { name?: string } | undefined)?.name ?? '');

/**
 * Whether a node with no tag is left as it is, though it does not fit the type. In JSON, `5` under `z.string()` is for
 * the validator to refuse, and not for the shape to make into text.
 */
function isLeftAlone(node: Node, place: DeclaredNode, target: Target): boolean {
  const { type, isLenient } = place;
  if (type === undefined || node === null || place.isListed) return false;
  const value = scalarOf(node);
  if (isPlainType(type)) {
    if (typeof value === type) return false;
    const isLongInteger = type === 'number' && typeof value === 'bigint';
    if (isLongInteger && !isLenient) return place.isUnbounded && !place.tree.isValidated;
    const converts = asPlain(type, node, !!target.format?.untyped) !== undefined;
    return converts ? !hasBareText(target) : isLenient || place.tree.isValidated;
  }
  const adapter = isLenient ? target.rules.registry.byTag.get(type) : undefined;
  if (!adapter) return false;
  if (!adapter.isText) return typeof value !== 'object' && (type === 'js.Set' || type === 'js.Map');
  if (typeof value === 'object') return isCollection(node);
  try {
    adapter.read(spellScalar(node));
    return false;
  } catch {
    return true;
  }
}

/** Whether a node is an integer that `int` cannot hold. */
function isBeyondInt64(node: Node): boolean {
  const value = scalarOf(node);
  if (typeof value === 'bigint') return !isInt64(value);
  return typeof value === 'string'
    ? /^\s*[-+]?\d{19}/.test(value)
    : typeof value === 'number' && Math.abs(value) >= 2 ** 63;
}

/** The node of a Map's pairs, if a slot holds those. */
function pairsOf({ tag, node }: Slot, place: ShapeNode): ShapeNode | undefined {
  return tag === 'js.Map' && Array.isArray(node) && place instanceof DeclaredNode ? place.pairs : undefined;
}

/** Gives a document's tree the tags that its schema stands for. */
export class DeclaredReader extends ShapeReader {
  protected override value(slot: Slot, place: ShapeNode): Slot {
    if (!(place instanceof DeclaredNode) || slot.tag !== undefined) return super.value(slot, place);
    if (place.type === 'int' && place.isUnbounded && isBeyondInt64(slot.node)) {
      return super.value(slot, place.as('*big.Int'));
    }
    return super.value(slot, isLeftAlone(slot.node, place, this.target) ? place.as(undefined) : place);
  }

  protected override inside(slot: Slot, place: ShapeNode): Node {
    const pairs = pairsOf(slot, place);
    return pairs ? super.inside({ node: slot.node }, pairs) : super.inside(slot, place);
  }
}

/** Takes from a tagged tree the tags that its schema stands for. */
export class DeclaredWriter extends ShapeWriter {
  protected override value(slot: Slot, place: ShapeNode): Slot {
    if (!(place instanceof DeclaredNode)) return super.value(slot, place);
    const { tag, node } = slot;
    if (tag === 'float64' && node === '-0' && this.#writesMinusZero(place)) return { node: new Literal('-0', -0) };
    const written = super.value(slot, this.#placeFor(slot, place));
    if (written.tag === 'js.Map' && place.type === 'js.Map' && Array.isArray(written.node))
      return { node: written.node };
    if (!place.spelling || written.tag !== undefined || isCollection(node) || node === null) return written;
    if (place.spelling === 'quoted') return { node: spellScalar(written.node) };
    const duration =
      typeof written.node === 'string' && this.rules.registry.byTag.get('time.Duration')?.read(written.node);
    return typeof (duration as Duration)?.nanoseconds === 'bigint'
      ? { node: toIso8601(duration as Duration) }
      : written;
  }

  protected override inside(slot: Slot, place: ShapeNode): Node {
    const pairs = pairsOf(slot, place);
    if (pairs) return super.inside({ node: slot.node }, pairs);
    const { tag, node } = slot;
    if (tag !== undefined || !isPlainObject(node) || !(place instanceof DeclaredNode)) return super.inside(slot, place);
    // To a schema, an optional key that holds `undefined` is a missing one.
    const entries = Object.entries(node);
    const kept = entries.filter(([wire]) => {
      const key = this.rules.keys.split(wire);
      return key.tag !== 'js.Undefined' || node[wire] !== '' || !place.mayLack(key.name);
    });
    return super.inside(kept.length < entries.length ? { node: toObject(kept) as Node } : slot, place);
  }

  /** The place as the reader will see it for this value. */
  #placeFor({ tag, node }: Slot, place: DeclaredNode): ShapeNode {
    const { type, isUnbounded } = place;
    if (isUnbounded && typeof node === 'string' && (tag === '*big.Int' || tag === 'int')) {
      if (type === 'int') return place.as(tag);
      const isBare = type === 'number' && !place.tree.isValidated && !this.target.format?.untyped;
      if (isBare && staysBigint(BigInt(node)) && this.rules.native?.literal?.(node, Number(node))) return place.as(tag);
    }
    const isLeft = (tag === undefined || isCollection(node)) && isLeftAlone(node, place, this.target);
    return isLeft ? place.as(undefined) : place;
  }

  #writesMinusZero({ options }: DeclaredNode): boolean {
    const isNumber = options.some((option) => option.kind === 'scalar' && option.type === 'number');
    return isNumber && !this.rules.exact && !!this.rules.native?.literal?.('-0', -0);
  }
}

/** A duration as JSON Schema's format has it (RFC 3339, appendix A), where no unit between two others may be missing. */
function toIso8601({ nanoseconds }: Duration): string {
  const size = nanoseconds < 0n ? -nanoseconds : nanoseconds;
  const whole = size / 1_000_000_000n;
  const fraction = `.${String(size % 1_000_000_000n).padStart(9, '0')}`.replace(/\.?0*$/, '');
  const text = `${whole / 3600n}H${(whole / 60n) % 60n}M${whole % 60n}${fraction}S`;
  return `${nanoseconds < 0n ? '-' : ''}PT${text.replace(/^0H(?:0M)?/, '').replace(/(?<=H)0M0S$|(?<=M)0S$/, '')}`;
}
