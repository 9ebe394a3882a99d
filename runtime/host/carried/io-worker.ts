/** All of Node's I/O worker, as a CommonJS script. */
export const ioWorkerText: string | undefined = undefined;
