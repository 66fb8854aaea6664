"use strict";

for (const stepper of document.querySelectorAll(".stepper")) {
  const slider = stepper.querySelector("input");
  const [back, on] = stepper.querySelectorAll("button");
  const show = () => {
    for (const part of stepper.querySelectorAll("[data-step]")) {
      part.classList.toggle("current", part.dataset.step === slider.value);
    }
    back.disabled = slider.value === slider.min;
    on.disabled = slider.value === slider.max;
  };
  slider.addEventListener("input", show);
  back.addEventListener("click", () => { slider.stepDown(); show(); });
  on.addEventListener("click", () => { slider.stepUp(); show(); });
  show();
}

// A link to a folded section unfolds it.
const unfold = (hash) => {
  const target = document.getElementById(hash.slice(1));
  if (target instanceof HTMLDetailsElement) target.open = true;
};
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.addEventListener("click", () => unfold(link.hash));
}
unfold(location.hash);

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const part of folded) part.open = true;
});
addEventListener("afterprint", () => {
  for (const part of folded) part.open = false;
});
