// The parts of a collection that are imported at their first use.

import { onDemand } from '../base/on-demand.js';

export const queries = /* @__PURE__ */ onDemand("a collection's queries", () => import('./with-indexes.js'));

export const writer = /* @__PURE__ */ onDemand('changing a collection', () => import('./write/writer.js'));
