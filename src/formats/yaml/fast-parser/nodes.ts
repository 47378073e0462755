import type { Node } from '../../../core/model/tree.ts';

/** A node of the fast parser. It has the fields that we read of the `yaml` package's nodes, so one reader walks both. */
export class FastNode {
  readonly kind: 'scalar' | 'alias' | 'seq' | 'map';
  readonly start: number;
  anchor: string | undefined = undefined;
  tag: string | undefined = undefined;
  /** A scalar's text, an alias's name, or those items of a collection that are not in `built`. */
  value: unknown;
  /** The tree of a collection's first items, where the parser has built it already. */
  built: Node[] | Record<string, Node> | undefined = undefined;
  /** For an alias: the node with its anchor. */
  target: FastNode | undefined = undefined;
  /** `PLAIN` for an unquoted scalar. */
  type: 'PLAIN' | undefined;

  constructor(kind: FastNode['kind'], start: number, value: unknown, type?: 'PLAIN') {
    this.kind = kind;
    this.start = start;
    this.value = value;
    this.type = type;
  }

  get range(): [number] {
    return [this.start];
  }

  get items(): unknown {
    return this.value;
  }

  get source(): unknown {
    return this.value;
  }

  resolve(): FastNode | undefined {
    return this.target;
  }
}
