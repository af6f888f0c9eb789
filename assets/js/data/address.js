// Writing the address bar, never faster than browsers allow.
//
// WebKit throws after 100 writes in 30 s. A few may go at once and the rest wait their turn,
// which makes at most BURST + 30 s / EVERY_MS = 87.

const BURST = 12;
const EVERY_MS = 400;

let allowance = BURST;
let countedAt = 0;
let opensEntry = false;
let timer;

/** Shows `link()` at once if allowed, and else as soon as it is. */
export function writeAddress(link) {
  clearTimeout(timer);
  const { pathname, search, hash } = new URL(link());
  // Relative, because the page's own address may hold a user name, which must not change.
  const address = pathname + search + hash;
  if (address === location.pathname + location.search + location.hash) return;
  const now = performance.now();
  allowance = Math.min(allowance + (now - countedAt) / EVERY_MS, BURST);
  countedAt = now;
  if (allowance >= 1) {
    allowance--;
    try {
      history[opensEntry ? "pushState" : "replaceState"](null, "", address);
      opensEntry = false;
      return;
    } catch (error) {
      if (error.name !== "SecurityError") throw error; // the page around an iframe counts too
    }
  }
  timer = setTimeout(() => writeAddress(link), EVERY_MS);
}

/** The next address becomes an entry of its own, so that Back returns to this one. */
export function keepAddress() {
  opensEntry = true;
}

window.addEventListener("popstate", () => {
  opensEntry = false;
});
