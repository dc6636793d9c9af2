// The server hangs up on an upload past the limit, which a browser would show as a broken connection.
"use strict";

document.querySelector("input[data-limit-mb]")?.addEventListener("change", ({ target }) => {
  const bytes = [...target.files].reduce((sum, file) => sum + file.size, 0);
  const limit = Number(target.dataset.limitMb);
  target.setCustomValidity(bytes > limit * 2 ** 20 ? `Together these are larger than ${limit} MB, which is the limit.` : "");
  target.reportValidity();
});
