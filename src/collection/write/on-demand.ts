// The part of the writer that is imported at its first use.

import { onDemand } from '../../base/on-demand.js';

export const packing = /* @__PURE__ */ onDemand('packing a collection', () => import('./packing.js'));
