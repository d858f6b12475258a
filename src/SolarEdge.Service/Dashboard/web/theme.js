const KEY = "solaredge-theme";

/**
 * Follows the system's theme unless the operator has picked one.
 * @param {HTMLSelectElement} select
 * @param {() => void} onChange Canvases must be painted anew.
 */
export function setUpTheme(select, onChange) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const isDark = select.value === "dark" || (select.value !== "light" && system.matches);
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
  };
  withStorage(storage => (select.value = storage.getItem(KEY) ?? "auto"));
  apply();
  select.addEventListener("change", () => {
    withStorage(storage => storage.setItem(KEY, select.value));
    apply();
    onChange();
  });
  system.addEventListener("change", () => {
    apply();
    onChange();
  });
}

/** @param {string} name A custom property of style.css, without its dashes. */
export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // A browser that forbids storage keeps the choice until the page is closed.
  }
}
