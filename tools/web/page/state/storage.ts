/** What the browser remembers. It may refuse to, as in a private window. */

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`nordisk.${key}`);
  } catch {
    return null;
  }
}

export function remember(key: string, value: string): boolean {
  try {
    localStorage.setItem(`nordisk.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
