// The ways to find a range's factors. docs/internals/strategies.md compares them.

export enum Strategy {
  Auto,
  Index,
  Scan,
  Splay,
}
