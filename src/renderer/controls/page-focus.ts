/** What had the keys before menus and dialogs took them, however many followed each other. */
let last: HTMLElement | undefined;

window.addEventListener('focusin', ({ target }) => {
  if (target instanceof HTMLElement && !target.closest('.menu-bar, .menu, .dialog')) last = target;
});
// A field that was left for nowhere must not get the keys again.
window.addEventListener('focusout', ({ target, relatedTarget }) => {
  if (target === last && !relatedTarget && target instanceof HTMLInputElement) last = undefined;
});

export function lastPageFocus(): HTMLElement | undefined {
  return last?.isConnected ? last : undefined;
}
