/** Where a watched folder's files go. It connects when it is first used, and again after it has been closed or lost. */
export interface Destination {
  /**
   * Sends a file's bytes. False if that has delivered it. True if it lies under a temporary name that is made from
   * `token`, and `commit` must follow.
   */
  send(file: { name: string; size: number; token: string }, blocks: AsyncIterable<Buffer>): Promise<boolean>;
  /** Delivers a file that was sent. Calling it again for the same token delivers nothing more. */
  commit(file: { name: string; token: string }): Promise<void>;
  /** Removes what was sent under this token and will not be committed. */
  discard(token: string): Promise<void>;
  /** The outbox. A file's `version` changes when it is written again. */
  receipts(): Promise<{ name: string; version: string; read(): Promise<Buffer> }[]>;
  close(): void;
}

/** The file is not what it was when it was found to be finished. It is looked at again later. */
export class Changed extends Error {}
