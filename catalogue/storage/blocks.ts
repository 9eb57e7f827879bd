/** Where columns keep their bytes. A column remembers the ids of its own blocks, which count from 1. */
export interface Blocks {
  addBlock(data: ArrayBufferView): number;
  block(id: number): Buffer;
  /** Frees a block that was needed only while writing. Later blocks take its room. */
  dropBlock(id: number): void;
}

/** Stands where a block's id would, for a block that had nothing to hold. */
export const NO_BLOCK = 0;
