// The browser's own database, in which the page keeps what has been typed and dropped.
const STORE = 'draft';
let database: Promise<IDBDatabase> | undefined;

export const answerOf = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error('the browser cannot keep this'));
  });

/** In a transaction of its own. */
export async function openStore(): Promise<IDBObjectStore> {
  if (database === undefined) {
    const opening = indexedDB.open('aircut', 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    database = answerOf(opening);
  }
  return (await database).transaction(STORE, 'readwrite').objectStore(STORE);
}

export const readKept = async <T>(key: string): Promise<T | undefined> =>
  answerOf((await openStore()).get(key) as IDBRequest<T | undefined>);
