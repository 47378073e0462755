/** Whether a value is a number that an integer type brings back as it is: a safe integer other than -0. */
export const isWholeNumber = (value: unknown): boolean => Number.isSafeInteger(value) && !Object.is(value, -0);
