// Show that a request is running, and that a result is out of date. The pages work without this.
const status = document.getElementById("working");
const inputs = document.getElementById("inputs");
const stale = document.getElementById("stale");
let timer;

function start() {
  const began = Date.now();
  clearInterval(timer);
  status.textContent = "Working...";
  timer = setInterval(() => {
    status.textContent = `Working... ${Math.round((Date.now() - began) / 1000)} s`;
  }, 1000);
}

addEventListener("submit", start);
document.querySelector("a.example")?.addEventListener("click", start);
inputs?.addEventListener("input", (event) => {
  if (stale) stale.hidden = false;
  if (event.target.type === "file" && inputs.elements.source) inputs.elements.source.value = "table";
});
addEventListener("pageshow", (event) => {
  clearInterval(timer);
  status.textContent = "";
  if (stale && event.persisted) {
    // After Back, the fields again hold what this result was calculated from.
    inputs.reset();
    stale.hidden = true;
  }
});
document.querySelector("[aria-invalid]")?.focus();
