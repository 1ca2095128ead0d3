// What the browser keeps. Each tab has its own, and a new tab starts from the one that changed last.

const DRAFT = "unsaved ",
  DRAFTS = 20;

/** False if the browser has no room. @param {Storage} storage @param {string} key @param {unknown} value */
export function stored(storage, key, value) {
  try {
    storage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** From then on, this tab has its own copy. @param {string} key @returns {Loose} */
export function recall(key) {
  const value = JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key) ?? "null");
  stored(sessionStorage, key, value);
  return value;
}

/** False if the browser has no room. @param {string} key @param {unknown} value */
export const keep = (key, value) =>
  [sessionStorage, localStorage].map(storage => stored(storage, key, value)).every(Boolean);

/** Sheets that were changed, and then left without being saved. The newest is first. @returns {{key: string, memo: Memo}[]} */
export function drafts() {
  const keys = Object.keys(localStorage)
    .filter(key => key.startsWith(DRAFT))
    .sort()
    .reverse();
  return keys.map(key => ({ key, memo: JSON.parse(localStorage[key]) }));
}

/** @param {Memo} memo */
export function dropDraft({ name, text }) {
  for (const { key, memo } of drafts())
    if (memo.name === name && memo.text === text) localStorage.removeItem(key);
}

/** @param {Memo} memo */
export function keepDraft(memo) {
  if (!memo.isChanged || memo.text === memo.saved) return;
  dropDraft(memo);
  for (const { key } of drafts().slice(DRAFTS - 1)) localStorage.removeItem(key);
  stored(localStorage, `${DRAFT}${Date.now()} ${crypto.randomUUID()}`, memo);
}
