// What a walk throws to have the document done again in another way. None reaches the user.

/** A tree of doubles has lost digits that matter: the document must be read again, exactly. */
export const NEEDS_DIGITS: unique symbol = /* @__PURE__ */ Symbol();
/** A reference was met: the tree must be walked again, by the decoder that tracks them. */
export const NEEDS_REFERENCES: unique symbol = /* @__PURE__ */ Symbol();
