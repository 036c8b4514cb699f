// How far back a frame's copies may reach (RFC 8878, sections 3.1.1.1.2 and 5).
//
// A decoder keeps the last `window` bytes of the content, and that is as far as a copy reaches. But until the content
// has outgrown the window, the decoder has let nothing go, and a copy may reach all of the base as well.

import { bitLength } from '../../base/bits';

/** The farthest that any copy reaches, and the largest window that the reference decoder can be told to accept. */
export const MAX_DISTANCE: u32 = 1 << 31;

/** The largest window that every HTTP client takes (RFC 9659). */
const HTTP_WINDOW: u32 = 1 << 23;

/** A client that holds the base also takes a window of 5/4 its size (RFC 9842). */
export function windowFor(baseSize: u32, contentSize: u32): u32 {
  const most = u32(min(max(u64(baseSize) + (baseSize >> 2), u64(HTTP_WINDOW)), u64(MAX_DISTANCE)));
  if (contentSize <= most) return contentSize;
  // Any other window is one of eight steps between two powers of two.
  const dropped = bitLength(most) - 4;
  return (most >> dropped) << dropped;
}

/** How far a text may grow past its window before the window moves to its start: the more, the fewer moves. */
export function slackFor(window: u32): u32 {
  return max(window >> 2, min(max<u32>(window, 1 << 20), HTTP_WINDOW >> 1));
}
