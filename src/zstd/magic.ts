// Tells zstd data by its first four bytes.

export const MAGIC_BYTES = 4;

const CONTENT = [0x28, 0xb5, 0x2f, 0xfd];

/** The low four bits of the first byte are free. */
const SKIPPABLE = [0x50, 0x2a, 0x4d, 0x18];

/** Opens a frame that holds content. Like the next two, this is also true of a magic that is cut short. */
function isContentFrame(bytes: Uint8Array): boolean {
  return bytes.length > 0 && CONTENT.every((byte, i) => byte === (bytes[i] ?? byte));
}

/** Opens a frame that decoders pass over, such as the header of a `dcz` response. */
export function isSkippableFrame(bytes: Uint8Array): boolean {
  return (bytes[0] ?? 0) >> 4 === 5 && SKIPPABLE.every((byte, i) => i === 0 || byte === (bytes[i] ?? byte));
}

export function isZstd(bytes: Uint8Array): boolean {
  return isContentFrame(bytes) || isSkippableFrame(bytes);
}
