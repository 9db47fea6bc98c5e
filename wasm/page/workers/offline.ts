/** The service worker: keeps every file of one release, and answers from them. */

declare const RELEASE: { version: string; files: string[] };

interface Lasting extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  addEventListener(type: "install" | "activate" | "fetch", listener: (event: Lasting) => void): void;
};
const prefix = `tillseal ${worker.registration.scope} `;
const cacheName = prefix + RELEASE.version;

// A new release waits until the pages of the old one are closed, since they may still need its files.
worker.addEventListener("install", (event) => {
  const requests = RELEASE.files.map((file) => new Request(file, { cache: file === "./" ? "reload" : "force-cache" }));
  event.waitUntil(caches.open(cacheName).then((cache) => cache.addAll(requests)));
});

worker.addEventListener("activate", (event) => {
  const clear = async (): Promise<void> => {
    const old = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
    await Promise.all([...old.map((name) => caches.delete(name)), worker.clients.claim()]);
  };
  event.waitUntil(clear());
});

worker.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/\/index\.html(?=$|[?#])/, "/");
  const kept = caches.match(address, { cacheName, ignoreSearch: true, ignoreVary: true });
  event.respondWith(kept.then((response) => response ?? fetch(event.request)));
});

export {};
