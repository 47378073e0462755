/**
 * A node of the common reader. It has the fields of the `yaml` package's nodes that are read here, so the same code
 * gives both their meaning.
 */
export class CommonNode {
  readonly kind: 'scalar' | 'alias' | 'seq' | 'map';
  readonly start: number;
  anchor: string | undefined = undefined;
  tag: string | undefined = undefined;
  /** A scalar's text, an alias's name, or a collection's items. */
  value: unknown;
  /** For an alias: the node with its anchor. */
  target: CommonNode | undefined = undefined;
  /** `PLAIN` for an unquoted scalar. */
  type: 'PLAIN' | undefined;

  constructor(kind: CommonNode['kind'], start: number, value: unknown, type?: 'PLAIN') {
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

  resolve(): CommonNode | undefined {
    return this.target;
  }
}
