// The kernels that write a range of an index as a zstd frame.

export { zstdAdvance, zstdOpen } from './write-frame';
