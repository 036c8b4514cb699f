// Which indexes the module that is being compiled answers queries on. scripts/build-wasm.js defines its name.
//
// These are constants, so a module carries no code for the others. One that serves neither takes only bare texts.

export const ON_GRAMMAR = isDefined(MODULE_KERNELS) || isDefined(MODULE_SEGMENT_READER);

/** The CDAWG, the RLBWT and the suffix tree. */
export const ON_RANKS = isDefined(MODULE_RANKS);
