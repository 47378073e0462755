/** The maps of a tree that stand for a `Map` under a shape. The order of their keys is part of their value. */
export const ORDERED_MAPS: WeakSet<object> = /* @__PURE__ */ new WeakSet();
