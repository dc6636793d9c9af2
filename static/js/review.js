// Presses the button or link whose data-key is typed.
"use strict";

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.closest("input, select, textarea")) return;
  const control = [...document.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key.split(" ").includes(event.key.toLowerCase()));
  if (!control) return;
  event.preventDefault();
  control.click();
});
