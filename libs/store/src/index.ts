export { chainOn, EMPTY_HEAD, linkHash, sha256 } from './chain.js';
export * from './event-store.js';
export { expectKept, readKept } from './floor.js';
export { PAGE_BYTES } from './pages.js';
export { dataFolder, openScratchStore, openStore, type StoreLocation } from './open-store.js';
