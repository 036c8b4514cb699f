// The entry `lzslice/grep`. Every name here is promised to keep working.

export {};
